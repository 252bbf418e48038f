rule units:
    """Cut one shard into half-phones."""
    input:
        manifest=ancient(paths.MANIFEST),
        audio=paths.AUDIO,
        features=paths.FEATURES,
        phones=paths.PHONES,
    output:
        directory(paths.PART),
    log:
        "logs/units/{audio}-{pitch}-{text}-{models}-{labels}-{use}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/units.py"


rule collect:
    """List what became of every input, and publish the TextGrids."""
    input:
        parts=each_shard(paths.PART),
        contents=planned(paths.CONTENTS),
    output:
        paths.UTTERANCES,
    log:
        "logs/collect.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/collect.py"


# The output is a stamp: Snakemake deletes outputs first, and the old voice must stay usable.
rule voice:
    """Assemble the voice folder."""
    input:
        utterances=paths.UTTERANCES,
        groups=rules.drift.output.groups,
        members=rules.drift.output.members,
        prosody=planned(paths.PROSODY),
        dictionary=planned(paths.DICTIONARY),
    output:
        touch("work/voice.done"),
    log:
        "logs/voice.log",
    conda:
        ENVIRONMENT
    params:
        settings=chosen("name", "credit"),
    script:
        "../scripts/voice.py"


rule voice_settings:
    """Store the configured weights in the voice."""
    input:
        rules.voice.output,
    output:
        touch("work/settings.done"),
    log:
        "logs/voice_settings.log",
    conda:
        ENVIRONMENT
    params:
        settings=chosen("weights", "prosody_modification"),
    script:
        "../scripts/voice_settings.py"
