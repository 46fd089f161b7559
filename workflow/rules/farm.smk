rule wakes:
    """Take the site through the wakes, group the turbines by MMD, and herd their designs."""
    input:
        site=rules.site.output.site,
    output:
        wakes=flow.result("wakes.nc"),
        plans=flow.plans("wakes"),
        marker=flow.marker("wakes"),
    log:
        flow.log("wakes"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("wakes"),  # farm
    script:
        "../scripts/propagate_wakes.py"


rule farm:
    """Give each turbine its damage and probability, from its own runs or from the common design."""
    input:
        wakes=rules.wakes.output.wakes,
        plans=flow.last_plans("wakes"),
        lifetime=rules.lifetime.output.lifetime,
        turbines=flow.set_files("damage", ".h5", "turbines"),
        nominal=flow.set_files("damage", ".h5", "nominal"),
    output:
        farm=flow.result("farm.nc"),
        marker=flow.marker("farm"),
    log:
        flow.log("farm"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("farm"),
    script:
        "../scripts/assess_farm.py"
