rule damage:
    """Count stress cycles around each section, and take Miner's sum for each run."""
    input:
        design=flow.design_of_runs,
        series=rules.crop.output.series,
    output:
        rates=flow.pattern("damage", ".h5"),
        receipt=flow.pattern("damage", ".json"),
    log:
        flow.log("damage_{runs}"),
    priority: 4
    conda:
        "../../envs/mudline.yaml"
    threads: flow.threads("damage")
    resources:
        runtime=flow.runtime("damage"),
        mem_mb=flow.memory("damage"),
    params:
        settings=flow.key("damage"),
    script:
        "../scripts/count_damage.py"


rule lifetime:
    """Integrate each azimuth's damage over the site, with a 95% interval."""
    input:
        site=rules.site.output.site,
        design=flow.last_design(checkpoints),
        rates=flow.all_files("damage", ".h5", checkpoints),
        pairs=flow.if_reference(flow.pairs),
        repeats=flow.part_files("damage", ".h5", "reference"),
    output:
        lifetime=flow.result("lifetime.nc"),
        marker=flow.marker("lifetime"),
    log:
        flow.log("lifetime"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("lifetime"),
    script:
        "../scripts/integrate_damage.py"
