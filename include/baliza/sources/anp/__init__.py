"""ANP's files: gas sales, import parity, producer prices and pump prices."""
