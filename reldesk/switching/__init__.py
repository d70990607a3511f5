"""How a scheme behaves: supply, fault zones, repair zones and restoration. Every method builds on this."""
