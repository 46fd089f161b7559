rule history:
    """Sum the damage of the service, update the model, and plan the inspections."""
    input:
        site=rules.site.output.site,
        scada=rules.scada.output.scada,
        plan=flow.last_plan,
        rates=flow.main_files("damage", ".h5"),
        event_plans=flow.plans("events"),
        events=flow.set_files("damage", ".h5", "events"),
        lifetime=rules.lifetime.output.lifetime,
        surrogate=rules.surrogate.output.surrogate,
    output:
        history=flow.result("history.nc"),
        marker=flow.marker("history"),
    log:
        flow.log("history"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("history"),  # history, reliability
    script:
        "../scripts/follow_service.py"
