"""What a call returns, and its forms as text, JSON, CSV and plots."""
