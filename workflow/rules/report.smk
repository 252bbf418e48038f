rule report:
    """Write the build report."""
    input:
        rules.voice_settings.output,
        paths.UTTERANCES,
        drift=rules.drift.output.findings,
        test_sets=test_sets(),
        evaluations=evaluations(),
    output:
        "report.html",
    log:
        "logs/report.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/report.py"
