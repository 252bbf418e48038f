rule evaluate:
    """Compare the held-out set with its recordings."""
    input:
        f"testsets/{HOLDOUT}",
    output:
        "evaluation.json",
    log:
        "logs/evaluate.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/evaluate.py"


rule size_curve:
    """Measure how the cost of speaking falls as the corpus grows."""
    input:
        rules.voice_settings.output,
    output:
        "size-curve.json",
    log:
        "logs/size_curve.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/size_curve.py"
