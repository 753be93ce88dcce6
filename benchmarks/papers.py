"""Reruns the five papers, and writes the tables and figures of the pages under docs/papers.

python benchmarks/papers.py                       all of them
python benchmarks/papers.py bilal pal_methods     a paper's page, or one table by the name in the page's source
"""

import sys

from pages import publish
from paper_tables import battapothula, bilal, muthukannan, pal, tripathy

PAPERS = {
    paper.__name__.rpartition(".")[2]: paper for paper in (pal, muthukannan, tripathy, battapothula, bilal)
}
TABLES = {
    f"{name}_{table.__name__}": (name, table) for name, paper in PAPERS.items() for table in paper.TABLES
}

if __name__ == "__main__":
    wanted = set(sys.argv[1:] or PAPERS)
    if unknown := wanted - {*PAPERS, *TABLES}:
        raise SystemExit(f"No such table: {', '.join(unknown)}. Choose from {', '.join([*PAPERS, *TABLES])}.")
    for name, (paper, table) in TABLES.items():
        if wanted & {name, paper}:
            publish(f"papers/{paper}.md", name, table())
