# Hong's 2m point estimates on each hour's loads.
name: pem
