"""Salt memory and chemotaxis in C. elegans."""
