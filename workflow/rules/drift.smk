rule drift:
    """Compare the recording days, and design their equalisers."""
    input:
        paths.UTTERANCES,
    output:
        findings="drift.json",
        groups=paths.GROUPS,
        members="work/group_members.parquet",
    params:
        settings=chosen("equalise"),
    log:
        "logs/drift.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/drift.py"
