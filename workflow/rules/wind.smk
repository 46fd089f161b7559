rule wind:
    """Make one turbulent field for each condition and seed, for all system points to share."""
    input:
        design=rules.design.output.design,
    output:
        fields=temp(flow.pattern("wind", ".h5")),
    log:
        flow.log("wind_{runs}"),
    conda:
        "../../envs/mudline.yaml"
    priority: 1
    threads: flow.threads("wind")
    resources:
        runtime=flow.runtime("wind"),
        mem_mb=flow.memory("wind"),
    params:
        settings=flow.key("simulate"),
    script:
        "../scripts/generate_wind.py"
