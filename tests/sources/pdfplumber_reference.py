"""What pdfplumber, an independent reader, finds in the Petrobras samples. It is slow, so its results are recorded.

Each sample has a digest of its tables. This prints the line to record for a new one:

    python -m tests.sources.pdfplumber_reference FILE...
"""

import hashlib
import json
import sys
from pathlib import Path

# From the SHA-256 of a file to the digest of its tables.
RECORDED = {
    "d08d29bd6ec0017b65abf2437709d28c43ba16dca59ec525f1e8d2c455ec06d2": "c4e9d1f93ff511e34c9d54079bca359d",
    "d681554c309cf18b89b97e35faa198e273e377104e7c8de698357cbbaf0cc636": "4534904667cd1f8e21f84745b2102e71",
    "4e75db72f411fca660f81bffa74447c7ab5f8ed9fe809384e97d8a6abc3fb7d7": "768896f6af12173354be39b199059524",
    "fd445d13805f72ea2a5c3591dd9d51c618a0d502262c3d641df3bc9b8067bad8": "73a8fb818c96f5015d8af669d9857624",
}


def digest_of(pages):
    """The digest of each page's rows of cells. The last page is left out, since it only explains the modalities."""
    return hashlib.sha256(json.dumps(pages[:-1]).encode()).hexdigest()[:32]


def _file_hash(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _computed_digest(path):
    import pdfplumber

    pages = []
    with pdfplumber.open(path) as document:
        for page in document.pages:
            rows = [row for table in page.extract_tables() for row in table]
            pages.append([[" ".join((cell or "").split()) for cell in row] for row in rows])
    return digest_of(pages)


def pdfplumber_digest(path):
    """The recorded digest. pdfplumber reads the file only if its hash is not known."""
    return RECORDED.get(_file_hash(path)) or _computed_digest(path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(f'"{_file_hash(Path(name))}": "{_computed_digest(Path(name))}",')
