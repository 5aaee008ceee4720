"""What a fit is: its settings, its posterior and forecasts, and its verdict."""
