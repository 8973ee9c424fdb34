"""The application and its window, which put the other parts together."""
