"""From descriptions to results: pieces of work, and what runs them."""
