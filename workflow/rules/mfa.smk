import shutil

from snakemake_interface_executor_plugins.settings import DeploymentMethod

MFA_ENVIRONMENT = f"{ENVS}mfa.yaml"
MFA_MODEL = f"{paths.MODELS}/mfa.zip"
MFA_SHARD = "{audio}-{pitch}-{text}-{models}-{labels}"
# MFA keeps its settings and its work in one folder, which parallel jobs must not share.
MFA_START = "export MFA_ROOT_DIR=$(mktemp -d); trap 'rm -rf \"$MFA_ROOT_DIR\"' EXIT; "
MFA_FLAGS = " --single_speaker --num_jobs {threads} >{log} 2>&1"

if config["aligner"] == "mfa" and workflow.is_main_process:
    with_conda = (
        DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
    )
    if not with_conda and not shutil.which("mfa"):
        sys.exit(
            'kirihari: aligner is "mfa", but there is no mfa command. Install conda and add '
            "--software-deployment-method conda, or put the result of "
            '"conda install -c conda-forge montreal-forced-aligner" on the PATH. '
            'The built-in aligner is "hmm".'
        )


rule mfa_training_corpus:
    """Write the aligner's sample as MFA's corpus and dictionary."""
    input:
        audio=each_training_shard(paths.AUDIO),
        model=paths.ALIGNER,
    output:
        temp(directory("work/mfa/{models}.training")),
    log:
        "logs/mfa_training_corpus/{models}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/mfa_training_corpus.py"


rule mfa_train:
    """Train MFA's acoustic model."""
    input:
        rules.mfa_training_corpus.output,
    output:
        MFA_MODEL,
    log:
        "logs/mfa_train/{models}.log",
    conda:
        MFA_ENVIRONMENT
    threads: 4
    shell:
        MFA_START
        + 'mfa train {input}/corpus {input}/words.dict "$MFA_ROOT_DIR/mfa.zip"'
        + MFA_FLAGS
        + '; mv "$MFA_ROOT_DIR/mfa.zip" {output}.part; mv {output}.part {output}'


rule mfa_corpus:
    """Write one shard as MFA's corpus and dictionary."""
    input:
        manifest=ancient(paths.MANIFEST),
        audio=paths.AUDIO,
        readings=paths.READINGS,
        features=paths.FEATURES,
        model=paths.ALIGNER,
    output:
        temp(directory(f"work/mfa/{MFA_SHARD}.corpus")),
    log:
        f"logs/mfa_corpus/{MFA_SHARD}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/mfa_corpus.py"


rule mfa_align:
    """Align one shard with MFA, unless nothing in it is usable."""
    input:
        files=rules.mfa_corpus.output,
        model=MFA_MODEL,
    output:
        temp(directory(f"work/mfa/{MFA_SHARD}.aligned")),
    log:
        f"logs/mfa_align/{MFA_SHARD}.log",
    conda:
        MFA_ENVIRONMENT
    shell:
        MFA_START
        + "mkdir {output}.part -p; [ ! -s {input.files}/words.dict ] || "
        + "mfa align {input.files}/corpus {input.files}/words.dict {input.model} {output}.part"
        + MFA_FLAGS
        + "; mv {output}.part {output}"
