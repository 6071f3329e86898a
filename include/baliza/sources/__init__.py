"""One module for each publisher: fetch its bytes, and parse them."""
