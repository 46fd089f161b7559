rule damage:
    """Count stress cycles around each section, and take Miner's sum for each run."""
    input:
        plan=flow.plan_of_runs,
        series=rules.crop.output.series,
    output:
        rates=flow.pattern("damage", ".h5"),
        receipt=flow.pattern("damage", ".json"),
    log:
        flow.log("damage_{run_set}.{first}-{last}"),
    priority: 4
    conda:
        "../../envs/mudline.yaml"
    threads: flow.threads("damage")
    resources:
        runtime=flow.runtime("damage"),
        mem_mb=flow.memory("damage"),
    params:
        settings=flow.key("damage"),  # crop, fatigue.details, azimuths and counter
    script:
        "../scripts/count_damage.py"


rule lifetime:
    """Integrate each azimuth's damage over the site, add events and long cycles, and tabulate."""
    input:
        site=rules.site.output.site,
        plan=flow.last_plan,
        rates=flow.main_files("damage", ".h5"),
        pairs=flow.last_plans("pairs"),
        repeats=flow.set_files("damage", ".h5", "reference"),
        event_plans=flow.plans("events"),
        events=flow.set_files("damage", ".h5", "events"),
    output:
        lifetime=flow.result("lifetime.nc"),
        loads=flow.result("loads.nc"),
        marker=flow.marker("lifetime"),
    log:
        flow.log("lifetime"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("lifetime"),  # fatigue, design.estimator, tables, failures
    script:
        "../scripts/integrate_damage.py"
