"""import-linter holds the layers. It does not see a circle that runs through a package's own `__init__`."""

import grimp
import networkx as nx


def test_no_files_import_each_other():
    found = grimp.build_graph("assembly", "components", cache_dir=None)
    imports = nx.DiGraph((a, b) for a in found.modules for b in found.find_modules_directly_imported_by(a))
    assert imports.has_edge("assembly.api", "assembly.reports.page")  # an import inside a function counts
    assert [group for group in nx.strongly_connected_components(imports) if len(group) > 1] == []
