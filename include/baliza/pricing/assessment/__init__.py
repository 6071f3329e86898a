"""The one engine that assesses every market from reported deals."""
