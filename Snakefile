from snakemake.utils import min_version

min_version("9.27")


configfile: Path(workflow.basedir) / "config.yaml"


include: "workflow/rules/common.smk"


workdir: config["results"]


include: "workflow/rules/corpus.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/mfa.smk"
include: "workflow/rules/align.smk"
include: "workflow/rules/prosody.smk"
include: "workflow/rules/drift.smk"
include: "workflow/rules/voice.smk"
include: "workflow/rules/testsets.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/average.smk"


rule all:
    default_target: True
    input:
        rules.voice_settings.output,
        test_sets(),
        evaluations(),
        "report.html",
