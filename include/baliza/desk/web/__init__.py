"""What all pages share: login, language, rendering, titles and witnesses."""
