rule drift:
    """Compare the recording days, and design their equalisers."""
    input:
        paths.UTTERANCES,
    output:
        findings="drift.json",
        groups=paths.GROUPS,
        members="work/group_members.parquet",
    log:
        "logs/drift.log",
    conda:
        ENVIRONMENT
    params:
        settings=chosen("equalise"),
    script:
        "../scripts/drift.py"
