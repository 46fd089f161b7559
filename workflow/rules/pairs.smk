rule pairs:
    """Select the twin's runs that the reference solver repeats, mostly where the damage is."""
    input:
        site=rules.site.output.site,
        plan=flow.last_plan,
        rates=flow.main_files("damage", ".h5"),
    output:
        plans=flow.plans("pairs"),
        marker=flow.marker("pairs"),
    log:
        flow.log("pairs"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("pairs"),  # reference
    script:
        "../scripts/pick_pairs.py"
