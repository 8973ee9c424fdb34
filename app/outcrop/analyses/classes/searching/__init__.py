"""Looking for the classification that scores best."""
