"""``geodb cluster``."""

from typing import TYPE_CHECKING, Annotated

import typer

from geodb.cli.common import DbOption, open_database, say
from geodb.cli.options import (
    Format,
    FormatOption,
    MeasuredOnlyOption,
    ProjectOption,
    RegionOption,
    option,
)
from geodb.cli.printing import print_frame

if TYPE_CHECKING:
    import pandas as pd

app = typer.Typer()


@app.command()
def cluster(
    by: Annotated[
        str, option("--by", "ground|space", "Like depth profiles, or holes near each other.")
    ] = "ground",
    name: Annotated[
        str | None,
        option("--name", "NAME", "Store the run under this name. Default: that of --by."),
    ] = None,
    region: RegionOption = None,
    project: ProjectOption = None,
    clusters: Annotated[
        int | None, option("--clusters", "COUNT", "By ground: how many groups. Default: up to 8.")
    ] = None,
    max_depth: Annotated[
        float | None, option("--max-depth", "METRES", "By ground: compare down to this depth.")
    ] = None,
    seed: Annotated[int, option("--seed", "NUMBER", "By ground: seed of the starting groups.")] = 0,
    distance: Annotated[
        float | None, option("--distance", "METRES", "By space: holes this near are neighbours.")
    ] = None,
    min_holes: Annotated[
        int | None,
        option("--min-holes", "COUNT", "By space: neighbours that make a group. Default: 5."),
    ] = None,
    measured_only: MeasuredOnlyOption = False,
    form: FormatOption = Format.table,
    db: DbOption = None,
) -> None:
    """Group boreholes by like ground or by position."""
    with open_database(db) as database:
        groups = database.cluster(
            by,
            name=name,
            region=region,
            project=project,
            clusters=clusters,
            max_depth_m=max_depth,
            distance_m=distance,
            min_holes=min_holes,
            seed=seed,
            measured_only=measured_only,
        )
        left_out = database.rows(
            "SELECT cluster_reason, count(*) FROM borehole_cluster"
            " WHERE clustering = %s AND cluster IS NULL GROUP BY 1 ORDER BY 2 DESC, 1",
            [name or by],
        )
    print_frame(_briefly(groups) if form is Format.table else groups, form)
    for row in left_out:
        say(f"{row['count']:,} in no cluster: {row['cluster_reason']}.")
    say(f"Stored as {name or by!r}. Draw it with: geodb map --layer cluster -o clusters.html")


def _briefly(groups: "pd.DataFrame") -> "pd.DataFrame":
    from pandas import DataFrame

    return DataFrame(
        {
            "cluster": groups.cluster,
            "holes": groups.borehole_count,
            "median N": groups.median_n_value.round(1),
            "soft clay (m)": groups.median_soft_clay_thickness_m.round(1),
            "bearing (m)": groups.median_bearing_depth_m.round(1),
            "described (%)": groups.described_pct.astype(float).round(),
            "description": groups.is_synthetic.map({True: "(synthetic) ", False: ""})
            + groups.description,
        }
    )
