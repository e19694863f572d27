"""From a user's table to ranks and level sets: `tables`, `fitting`, `practical` and `pages`."""
