import subprocess
import sys

import grimp
import networkx


def test_no_modules_import_each_other():
    """import-linter's own rule for cycles takes whole packages, and not single modules. TYPE_CHECKING counts too."""
    imports = grimp.build_graph("reldesk", cache_dir=None)
    graph = networkx.DiGraph({module: imports.find_modules_directly_imported_by(module) for module in imports.modules})
    assert graph.has_edge("reldesk.i18n", "reldesk.resources")
    assert [group for group in networkx.strongly_connected_components(graph) if len(group) > 1] == []


def test_the_command_line_starts_without_the_slow_libraries():
    script = "import sys, reldesk.cli.commands; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"babel", "networkx", "scipy", "PySide6"}.intersection(loaded) == set()
