"""The dish: salt fields and scoring areas."""
