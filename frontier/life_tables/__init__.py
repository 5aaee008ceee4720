"""Life tables: their arithmetic, their oldest ages, and the tables of observed years."""
