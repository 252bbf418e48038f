rule demo_corpus:
    """Render the synthetic demo corpus."""
    output:
        directory(DEMO_CORPUS),
    log:
        "logs/demo_corpus.log",
    conda:
        ENVIRONMENT
    threads: 4
    script:
        "../scripts/demo_corpus.py"


rule survey:
    """Pair recordings with transcripts and corrections."""
    input:
        [] if config["corpus"] else DEMO_CORPUS,
    output:
        paths.SURVEY,
    log:
        "logs/survey.log",
    conda:
        ENVIRONMENT
    params:
        settings=chosen("corpus", "language", "speaker", "corrections", "dictionary"),
        state=lambda wildcards: input_state(config),
    script:
        "../scripts/survey.py"


rule split_takes:
    """Cut long takes into the lines of their scripts."""
    input:
        paths.SURVEY,
    output:
        paths.ENTRIES,
    log:
        "logs/split_takes.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/split_takes.py"


checkpoint plan:
    """Deal the recordings into shards, and decide whether to train again."""
    input:
        paths.ENTRIES,
    output:
        paths.PLAN,
    log:
        "logs/plan.log",
    conda:
        ENVIRONMENT
    params:
        settings=chosen(
            "language",
            "holdout",
            "retrain",
            "f0_range_hz",
            "aligner",
            "aligner_minutes",
            "prosody_minutes",
        ),
    script:
        "../scripts/plan.py"
