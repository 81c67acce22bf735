"""A lab's plates against the model."""
