"""The general animation's picture of each kind of store. A display costs what the steps change, not what it holds."""
