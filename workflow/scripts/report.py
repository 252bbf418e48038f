from pathlib import Path

from kirihari.building.job import job
from kirihari.building.paths import PLAN, Plan
from kirihari.building.report import write_report

with job(snakemake.log[0]):
    files = snakemake.input
    write_report(
        snakemake.config,
        Plan.load(PLAN).shards,
        Path(files.drift),
        [Path(path) for path in files.test_sets],
        [Path(path) for path in files.evaluations],
        Path(snakemake.output[0]),
    )
