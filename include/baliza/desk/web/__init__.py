"""What all pages share: login, language, rendering and look-ups."""
