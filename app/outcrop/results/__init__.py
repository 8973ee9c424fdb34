"""What an analysis is, and what it gives back."""
