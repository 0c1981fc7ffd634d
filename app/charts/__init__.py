"""Private: charts as plain data (`spec`), and that data as Plotly figures (`figure`)."""
