"""A turbine's own records: its SCADA, joined with waves, and its gauges."""
