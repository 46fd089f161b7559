rule events:
    """Select the weather of the start-ups and the stops, and count how many a life has."""
    input:
        site=rules.site.output.site,
    output:
        plans=flow.plans("events"),
        marker=flow.marker("events"),
    log:
        flow.log("events"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("events"),  # operation.events
    script:
        "../scripts/plan_events.py"
