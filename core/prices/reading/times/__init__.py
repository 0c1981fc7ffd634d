"""From the cells that hold dates and hours to intervals in UTC."""
