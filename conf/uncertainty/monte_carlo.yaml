# Every plan on the same random days.
name: monte_carlo
