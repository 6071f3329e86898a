"""Writes .env with fresh secrets, and makes the folders that docker-compose.yaml mounts. Needs only Python."""

import base64
import os
import secrets
import sys
from pathlib import Path

PASSWORDS = ("ADMIN_PASSWORD", "POSTGRES_PASSWORD", "AIRFLOW_DB_PASSWORD", "BALIZA_DB_PASSWORD", "REDIS_PASSWORD")
IMAGES_USER = 50000

path = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / ".env"
if path.exists():
    sys.exit(f"{path} already exists. New passwords would lock you out of the databases, so it is left as it is.")
values = {name: secrets.token_hex(16) for name in PASSWORDS}
values |= {name: secrets.token_hex(64) for name in ("API_SECRET_KEY", "JWT_SECRET")}
values["FERNET_KEY"] = base64.urlsafe_b64encode(secrets.token_bytes(32)).decode()
# The containers run as this user, so that they can write the folders, but never as root.
# Windows has no user ids, and its mounted folders are open to any.
user = os.getuid() if hasattr(os, "getuid") else None
values["AIRFLOW_UID"] = str(user or IMAGES_USER)
for name in ("inbox", "output", "catalog"):
    folder = path.parent / "desk-files" / name
    folder.mkdir(parents=True, exist_ok=True)
    if user == 0:
        os.chown(folder, IMAGES_USER, 0)
path.touch(0o600)
path.write_bytes("".join(f"{name}={value}\n" for name, value in values.items()).encode())
print(f"Wrote {path}. Log in as admin, with the ADMIN_PASSWORD in it.")
print("Add a line BALIZA_CONTACT= with your email address: some publishers refuse a client that names no contact.")
