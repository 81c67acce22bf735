"""The named strains and the single edits that come nearest to a measured strain."""
