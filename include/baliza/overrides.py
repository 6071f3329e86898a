"""Opens the catalog in force: the shipped one with the desk's overrides. A DAG file can afford these imports."""

from functools import lru_cache

from baliza.catalog.loader import catalog_document
from baliza.catalog.model import Catalog, catalog_from
from baliza.errors import BalizaError, CatalogError
from baliza.messages import message
from baliza.pricing.plan import plan_of
from baliza.settings import Settings
from baliza.store.folders import Folder

Overrides = tuple[tuple[str, bytes], ...]  # the name and bytes of each file


@lru_cache(maxsize=4)
def checked_catalog(overrides: Overrides = ()) -> Catalog:
    """Merges these files into the shipped catalog. Raises CatalogError if no plan can be built from the result."""
    try:
        catalog = catalog_from(catalog_document(dict(overrides)))
        plan_of(catalog)
    except CatalogError:
        raise
    except (BalizaError, LookupError, ValueError, TypeError, ArithmeticError) as error:
        cause = error.reason if isinstance(error, BalizaError) else repr(error)
        reason = message("overrides-do-not-fit", "the catalog overrides do not fit the catalog: {cause}", cause=cause)
        raise CatalogError(reason) from error
    return catalog


def override_files(settings: Settings) -> Overrides:
    folder = Folder(settings.folder_url("catalog"))
    return tuple((name, folder.read(name)) for name in folder.files() if name.lower().endswith((".yaml", ".yml")))


def current_catalog(settings: Settings) -> Catalog:
    return checked_catalog(override_files(settings))
