from pathlib import Path

from kirihari.building.assemble import assemble
from kirihari.building.drift import read_members
from kirihari.building.job import job
from kirihari.building.paths import PLAN, Plan
from kirihari.voice.groups import Groups

with job(snakemake.log[0]):
    groups, members = Path(snakemake.input.groups), Path(snakemake.input.members)
    assemble(snakemake.config, Plan.load(PLAN).shards, Groups.load(groups), read_members(members))
