from kirihari.building.assemble import assemble
from kirihari.building.job import job
from kirihari.building.paths import PLAN, Plan
from kirihari.voice.groups import Groups

with job(snakemake.log[0]):
    assemble(snakemake.config, Plan.load(PLAN).shards, Groups(), {})
