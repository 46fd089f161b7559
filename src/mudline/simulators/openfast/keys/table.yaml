# Every input key of a deck, by kind of file, with what a run of OpenFAST and the twin make of it.
# The names are those that OpenFAST 3.5.5, 4.1.2 and 5.0.0 and ROSCO 2.5 to 2.10 read (NREL,
# Apache-2.0). `make docs` writes docs/deck-keys.md from this file.
#
# keys     Labels. X(1-3) stands for X(1) X(2) X(3). Case and brackets do not matter.
# columns  In place of keys, for the columns of a table.
# run      model | numerics | output | unused    Harmless, and used as the deck has it.
#          required                              deck.py refuses any value but one.
#          {set: how}                            Every run sets it, in editing.py.
#          {mend: value, if, effect, also}       Replaced where it would spoil the runs. A mend enters
#                                                the runs' identity, so keep its condition narrow.
#          {warn: effect, if, remedy}            A warning of the study.
#          {refuse: effect, if, remedy}          An error before any job.
# twin     takes | {takes: remark}               The twin has it.
#          none                                  It plays no part in the twin's loads.
#          with Key                              It shares the fate of that switch.
#          refused                               A deck that uses it has no twin (scope.py).
#          {without: what, if}                   Listed as left out. `if` is `on` unless given.
# A list holds several rules. `conditions.py` describes what may stand after `if`.

main:
  - {keys: TMax TStart OutFileFmt, run: {set: The run's length and binary output from its start}, twin: none}
  - {keys: DT_Out, run: {set: About 0.05 s if it was the default or above 0.1 s}, twin: none}
  - {keys: DT, run: {set: Halved when a run diverges}, twin: {takes: As the controller's step only}}
  - {keys: AirDens, run: {set: The site's if it gives one}, twin: takes}
  - {keys: Linearize WrVTK, run: {set: Switched off}, twin: none}
  - {keys: ModCoupling InterpOrder NumCrctn RhoInf ConvTol MaxConvIter DT_UJac UJacSclFact AbortLevel, run: numerics, twin: none}
  - {keys: CompInflow CompAero CompServo NRotors MHK, run: required, twin: takes}
  - keys: CompElast
    run: model
    twin: {without: "BeamDyn's blades: ElastoDyn's stand in, which do not twist", if: = 2}
  - {keys: CompSeaSt, run: model, twin: takes}
  - keys: CompHydro
    run: {warn: no waves load the structure, if: off and stands_in_water, remedy: Switch HydroDyn on if the turbine is offshore}
    twin: takes
  - keys: CompSub
    run: {warn: the superelement's own load series acts in every run whatever its sea, if: = 2, remedy: Its file is not checked. Use SubDyn for waves that follow the site}
    twin: takes
  - keys: CompMooring
    run:
      - {warn: the lines have no inertia or drag and their tension ranges are too small, if: = 1, remedy: Use MoorDyn to assess a line}
      - {warn: the moorings' file is used unchecked, if: "> 1 and != 3", remedy: Check that it holds no sea state of its own}
    twin: {takes: MoorDyn's. It refuses the others}
  - keys: CompIce
    run: {refuse: the same ice would load the structure for its whole lifetime, if: on, remedy: Set it to 0}
    twin: {without: ice loads}
  - keys: CompSoil
    run: {warn: the mudline loads are those of SubDyn's reaction joints alone and no soil factor scales SoilDyn, if: on, remedy: Check that SoilDyn acts only at those joints}
    twin: refused
  - {keys: MirrorRotor, run: model, twin: refused}
  - keys: Gravity
    run: {warn: the structure's weight and the waves' lengths are not those on Earth, if: "< 9.7", remedy: Set it to 9.81}
    twin: takes
  - {keys: WtrDens WtrDpth, run: model, twin: {takes: Unless the sea's file has its own}}
  - {keys: MSL2SWL, run: {set: The case's water level if the site gives one}, twin: {takes: Unless the sea's file has its own}}
  - {keys: KinVisc SpdSound, run: model, twin: none}
  - {keys: Patm Pvap, run: unused, twin: none}
  - {keys: EDFile BDBldFile(1-3) InflowFile AeroFile ServoFile SeaStFile HydroFile SubFile MooringFile IceFile SoilFile, run: model, twin: takes}
  - {keys: Echo SumPrint SttsTime ChkptTime TabDelim OutFmt, run: output, twin: none}
  - {keys: CalcSteady TrimCase TrimTol TrimGain Twr_Kdmp Bld_Kdmp NLinTimes LinTimes LinInputs LinOutputs LinOutJac LinOutMod VTK_type VTK_fields VTK_fps, run: unused, twin: none}

ElastoDyn:
  - {keys: DT, run: {set: Halved with the main step}, twin: none}
  - {keys: BlPitch(1-3) RotSpeed, run: {set: "Near the steady state of the run's wind, or feathered and at rest when idling and before a start-up"}, twin: none}
  - {keys: NacYaw, run: {set: Into the wind with the run's yaw error}, twin: none}
  - {keys: Method, run: numerics, twin: none}
  - {keys: BldNodes TwrNodes, run: numerics, twin: takes}
  - keys: YawDOF
    run: model
    twin: {without: that the nacelle yaws freely, if: on and ServoDyn.YawSpr off}
  - keys: FlapDOF1 EdgeDOF
    run: {warn: the blades lack a first bending mode, if: off and main.CompElast = 1, remedy: Switch it on unless rigid blades are meant}
    twin: takes
  - {keys: FlapDOF2, run: model, twin: takes}
  - keys: PitchDOF
    run: model
    twin: {without: the pitch bearing's own motion}
  - {keys: DrTrDOF, run: model, twin: takes}
  - keys: GenDOF
    run: {refuse: the rotor would keep the estimated speed at which each run starts, if: off and not has_start, remedy: "Switch it on, or give the speeds in simulator.start"}
    twin: {without: "that {keys} is off", if: off}
  - keys: TwFADOF1 TwSSDOF1
    run: {warn: ElastoDyn's tower is rigid and the natural frequencies are too high, if: off and has_tower, remedy: Switch it on}
    twin: takes
  - {keys: TwFADOF2 TwSSDOF2, run: model, twin: takes}
  - keys: PtfmSgDOF PtfmSwDOF PtfmRDOF PtfmPDOF
    run:
      - {refuse: the tower's loads would not reach the substructure, if: off and stands_on_subdyn, remedy: Switch it on}
      - {warn: the floater is held in that motion, if: off and floats, remedy: Switch it on}
    twin: {without: "that {keys} is off", if: off and stands_on_subdyn}
  - keys: PtfmHvDOF
    run: {warn: the floater is held in that motion, if: off and floats, remedy: Switch it on}
    twin: {without: the support's heave, if: on and not floats}
  - keys: PtfmYDOF
    run: {warn: the floater is held in that motion, if: off and floats, remedy: Switch it on}
    twin: takes
  - {keys: OoPDefl IPDefl Azimuth AzimB1Up, run: model, twin: none}
  - keys: TTDspFA
    run: {warn: every run starts with a free decay that may outlast the crop, if: beyond 1, remedy: Set it to 0}
    twin: none
  - keys: TTDspSS
    run: {warn: every run starts with a free decay that may outlast the crop, if: beyond 0.2, remedy: Set it to 0}
    twin: none
  - keys: PtfmSurge PtfmSway
    run: {warn: every run starts that far off whatever its wind and sea, if: beyond 1, remedy: Set it to 0 or check that the crop outlasts the transient}
    twin: none
  - {keys: PtfmHeave, run: model, twin: none}
  - keys: PtfmRoll PtfmPitch
    run: {warn: every run starts with that tilt and keeps it if the freedom is off, if: beyond 1, remedy: Set it to 0 or check that the crop outlasts the transient}
    twin: {without: the platform's tilt, if: on and not stands_on_subdyn and not floats}
  - keys: PtfmYaw
    run: {refuse: the rotor would be turned out of the wind by that angle, if: beyond 1, remedy: Set it to 0 and give the structure's heading in simulator.facing}
    twin: {without: the platform's yaw, if: on and PtfmYDOF off}
  - {keys: NumBl TipRad HubRad PreCone(1) OverHang ShftTilt NacCMxn NacCMzn Twr2Shft TowerHt TowerBsHt PtfmCMzt, run: model, twin: takes}
  - {keys: HubMass HubIner GenIner NacMass NacYIner YawBrMass PtfmMass GBoxEff GBRatio DTTorSpr DTTorDmp TwrFile BldFile(1), run: model, twin: takes}
  - keys: PreCone(2-3)
    run: model
    twin: {without: the differences between the blades' cone angles, if: "!= PreCone(1)"}
  - keys: BldFile(2-3)
    run: model
    twin: {without: "the differences between the blades: all are as the first", if: "!= BldFile(1)"}
  - keys: HubCM
    run: model
    twin: {without: the offset of the hub's mass}
  - {keys: NacCMyn, run: model, twin: takes}
  - keys: TipMass(1-3)
    run: model
    twin: {without: tip masses}
  - keys: PtfmCMxt PtfmCMyt
    run: model
    twin: {without: the horizontal offset of the platform's mass, if: on and PtfmMass on and stands_on_subdyn}
  - keys: PtfmRefxt PtfmRefyt
    run: model
    twin: {without: the horizontal offset of the tower}
  - keys: PtfmRIner PtfmPIner PtfmXYIner PtfmYZIner PtfmXZIner
    run: model
    twin: {without: the platform's rotary inertia, if: on and stands_on_subdyn}
  - {keys: PtfmYIner, run: model, twin: with PtfmYDOF}
  - {keys: PBrIner(1-3) BlPIner(1-3), run: model, twin: with PitchDOF}
  - {keys: PtfmRefzt ShftGagL NcIMUxn NcIMUyn NcIMUzn, run: model, twin: none}
  - {keys: TeetDOF TeetDefl UndSling Delta3 HubIner_Teeter TeetMod TeetDmpP TeetDmp TeetCDmp TeetSStP TeetHStP TeetSSSp TeetHSSp, run: model, twin: none}
  - keys: YawFrctMod
    run: model
    twin: {without: yaw friction}
  - {keys: M_CSmax M_FCSmax M_MCSmax M_CD M_FCD M_MCD sig_v sig_v2 OmgCut, run: model, twin: with YawFrctMod}
  - keys: Furling
    run: {warn: the file of furling is used unchecked, if: on, remedy: Check that the rotor starts facing the wind}
    twin: {without: furling}
  - {keys: FurlFile, run: model, twin: with Furling}
  - {keys: Echo SumPrint OutFile TabDelim OutFmt TStart DecFact NTwGages TwrGagNd NBlGages BldGagNd BldNd_BladesOut BldNd_BlOutNd, run: output, twin: none}

Tower:
  - {keys: NTwInpSt TwrFADmp(1) FAStTunr(1-2) SSStTunr(1-2) AdjTwMa AdjFASt AdjSSSt, run: model, twin: takes}
  - {keys: TwFAM1Sh(2-6) TwFAM2Sh(2-6) TwSSM1Sh(2-6) TwSSM2Sh(2-6), run: model, twin: takes}
  - {columns: HtFract TMassDen TwFAStif TwSSStif, run: model, twin: takes}
  - {keys: TwrSSDmp(1), run: model, twin: takes}
  - {keys: TwrFADmp(2) TwrSSDmp(2), run: model, twin: takes}
  - keys: NTwCMass
    run: model
    twin: {without: point masses in the tower}
  - {columns: TwCMassHtFract TwCMass, run: model, twin: with NTwCMass}

Blade:
  - {keys: NBlInpSt BldFlDmp(1) AdjBlMs AdjFlSt AdjEdSt, run: model, twin: takes}
  - {columns: BlFract StrcTwst BMassDen FlpStff EdgStff, run: model, twin: takes}
  - {columns: PitchAxis, run: unused, twin: none}
  - {keys: BldFlDmp(2) BldEdDmp(1), run: model, twin: {takes: Unless BeamDyn has the blades}}
  - {keys: FlStTunr(1-2), run: model, twin: {takes: Unless BeamDyn has the blades}}
  - {keys: BldFl1Sh(2-6) BldFl2Sh(2-6) BldEdgSh(2-6), run: model, twin: {takes: Unless BeamDyn has the blades}}

BeamDyn:
  - keys: DTBeam
    run:
      - {set: Halved with the main step}
      - {mend: DEFAULT, if: given and != main.DT and not main.ModCoupling > 1, effect: BeamDyn would advance by that step at each main step and its blades would run on a wrong clock}
    twin: none
  - {keys: QuasiStaticInit rhoinf quadrature refine n_fact load_retries NRMax stop_tol tngt_stf_fd tngt_stf_comp tngt_stf_pert tngt_stf_difftol order_elem, run: numerics, twin: none}
  - {keys: member_total kp_total BldFile UsePitchAct PitchJ PitchK PitchC, run: model, twin: with CompElast}
  - {columns: kp_xr kp_yr kp_zr initial_twist, run: model, twin: with CompElast}
  - {keys: RotStates, run: unused, twin: none}
  - {keys: Echo SumPrint OutFmt NNodeOuts OutNd BldNd_BlOutNd, run: output, twin: none}

BeamBlade:
  - {keys: station_total n_modes zeta, run: model, twin: with CompElast}
  - keys: damp_type damp_flag
    run: {warn: the blades have no structural damping, if: off, remedy: Give them some or check their edgewise vibration}
    twin: with CompElast
  - {columns: mu1 mu2 mu3 mu4 mu5 mu6, run: model, twin: with CompElast}

InflowWind:
  - {keys: WindType FileName_BTS, run: {set: The run's wind field}, twin: none}
  - {keys: PropagationDir, run: {set: "0, or the wind's heading with `facing`"}, twin: none}
  - keys: VFlowAng
    run: {mend: 0, if: on, effect: the wind would rise by that angle on top of the site's inflow angle (site.inflow_angle)}
    twin: none
  - {keys: VelInterpCubic, run: numerics, twin: none}
  - {keys: SensorType NumPulseGate PulseSpacing NumBeam FocalDistanceX FocalDistanceY FocalDistanceZ RotorApexOffsetPos URefLid MeasurementInterval LidRadialVel ConsiderHubMotion, run: model, twin: none}
  - {keys: HWindSpeed RefHt PLExp FileName_Uni RefHt_Uni RefLength FileNameRoot TowerFile FileName_u FileName_v FileName_w nx ny nz dx dy dz RefHt_HAWC, run: unused, twin: none}
  - {keys: ScaleMethod SFx SFy SFz SigmaFx SigmaFy SigmaFz URef WindProfile PLExp_HAWC Z0 XOffset, run: unused, twin: none}
  - {keys: Echo SumPrint NWindVel WindVxiList WindVyiList WindVziList, run: output, twin: none}

AeroDyn:
  - {keys: DTAero, run: {set: Halved with the main step}, twin: none}
  - {keys: AirDens, run: {set: The site's if it gives one}, twin: takes}
  - keys: Wake_Mod WakeMod
    run:
      - {set: 0 when idling}
      - {warn: the rotor slows no wind and its loads are too high, if: off, remedy: Set it to 1}
      - {warn: OLAF's file is used unchecked and a run takes far longer than estimated, if: = 3, remedy: Set simulator.seconds_per_run}
    twin: {without: "the free vortex wake: blade-element momentum stands in", if: = 3}
  - keys: DBEMT_Mod
    run: {warn: the wake is frozen as for a linearisation, if: < 0, remedy: Set it to 2}
    twin: {without: "the frozen wake: a wake in equilibrium stands in", if: < 0}
  - {keys: tau1_const, run: model, twin: with DBEMT_Mod}
  - keys: UA_Mod
    run: {set: 0 when idling}
    twin: {without: "the deck's model of unsteady aerofoils: the nearer of Leishman and Beddoes's and Hansen's stands in", if: on and != 3 and != 4}
  - {keys: AFAeroMod, run: {set: 1 when idling}, twin: takes}
  - keys: UAMod
    run: model
    twin: {without: "the deck's model of unsteady aerofoils: the nearer of Leishman and Beddoes's and Hansen's stands in", if: "!= 3 and != 4 and AFAeroMod = 2"}
  - {keys: UAStartRad, run: model, twin: takes}
  - {keys: UAEndRad, run: model, twin: takes}
  - {keys: AoA34 FLookup, run: model, twin: with UA_Mod}
  - keys: TwrPotent
    run: model
    twin: {without: Bak's correction of the flow around the tower, if: = 2}
  - keys: TwrShadow
    run: model
    twin: {without: the tower's wake}
  - keys: BEM_Mod
    run: model
    twin: {without: the polar form of the momentum balance, if: = 2}
  - keys: Skew_Mod
    run: {warn: the rotor feels no wind across its axis as for a linearisation, if: < 0, remedy: Set it to 1}
    twin: {without: that the rotor feels no wind across its axis, if: < 0}
  - keys: SkewMod
    run: {warn: the rotor feels no wind across its axis as for a linearisation, if: off, remedy: Set it to 2}
    twin: takes
  - {keys: SkewRedistr_Mod, run: model, twin: takes}
  - {keys: SkewRedistrFactor SkewModFactor, run: model, twin: takes}
  - keys: SkewMomCorr
    run: model
    twin: {without: the skewed wake's correction of momentum}
  - {keys: TipLoss HubLoss TanInd, run: model, twin: takes}
  - {keys: AIDrag TIDrag, run: model, twin: takes}
  - keys: SectAvg
    run: model
    twin: {without: the averaging of the wind over sectors}
  - {keys: SectAvgWeighting SectAvgNPoints SectAvgPsiBwd SectAvgPsiFwd, run: model, twin: with SectAvg}
  - keys: UseBlCm
    run: model
    twin: {without: the aerofoils' pitching moments}
  - keys: NacelleDrag
    run: model
    twin: {without: the nacelle's drag}
  - {keys: NacArea NacCd NacDragAC, run: model, twin: with NacelleDrag}
  - keys: TFinAero
    run: model
    twin: {without: the tail fin}
  - {keys: TFinFile, run: model, twin: with TFinAero}
  - keys: Buoyancy
    run: model
    twin: {without: buoyancy in air}
  - {keys: VolHub HubCenBx VolNac NacCenB, run: model, twin: with Buoyancy}
  - keys: ADBlFile(2-3)
    run: model
    twin: {without: "the differences between the blades: all are as the first", if: "!= ADBlFile(1)"}
  - {keys: AFTabMod, run: model, twin: {takes: Only each aerofoil's first table. It says so if there are more}}
  - {keys: TwrAero InCol_Alfa InCol_Cl InCol_Cd NumAFfiles AFNames ADBlFile(1) NumTwrNds, run: model, twin: takes}
  - {columns: TwrElev TwrDiam TwrCd, run: model, twin: takes}
  - {columns: TwrTI TwrCb TwrCp TwrCa, run: model, twin: none}
  - {keys: KinVisc SpdSound InCol_Cm OLAFInputFileName, run: model, twin: none}
  - {keys: IndToler MaxIter IntegrationMethod, run: numerics, twin: none}
  - {keys: FrozenWake Patm Pvap InCol_Cpmin, run: unused, twin: none}
  - {keys: Echo SumPrint CavitCheck CompAA AA_InputFile NBlOuts BlOutNd NTwOuts TwOutNd BldNd_BladesOut BldNd_BlOutNd, run: output, twin: none}

AeroBlade:
  - {keys: NumBlNds, run: model, twin: takes}
  - {columns: BlSpn BlCrvAC BlSwpAC BlCrvAng BlTwist BlChord BlAFID, run: model, twin: takes}
  - {columns: t_c BlCb BlCenBn BlCenBt BlCpn BlCpt BlCan BlCat BlCam, run: model, twin: none}

Aerofoil:
  - {keys: NumTabs NumAlf InclUAdata alpha0 C_nalpha Cd0, run: model, twin: takes}
  - {keys: alpha1 alpha2 alphaUpper alphaLower eta_e C_lalpha T_f0 T_V0 T_p T_VL b1 b2 b5 A1 A2 A5 S1 S2 S3 S4 Cn1 Cn2 St_sh Cm0 k0 k1 k2 k3 k1_hat x_cp_bar UACutout UACutout_delta filtCutOff, run: model, twin: {takes: The usual constants stand in}}
  - {keys: Re UserProp Ctrl RelThickness NonDimArea, run: model, twin: none}
  - {keys: InterpOrd, run: numerics, twin: none}
  - {keys: NumCoords BL_file, run: output, twin: none}

ServoDyn:
  - {keys: DT, run: {set: Halved with the main step}, twin: {takes: As the controller's step only}}
  - {keys: PitNeut(1-3), run: {set: The initial pitch}, twin: none}
  - {keys: YawNeut, run: {set: Into the wind with the run's yaw error}, twin: none}
  - {keys: YCMode, run: {set: 0 so that the yaw error stays}, twin: none}
  - {keys: DLL_FileName, run: {set: "An absolute path, from `simulator.controller` if given. In a start-up or a normal stop, a library that calls that one"}, twin: none}
  - keys: PCMode
    run:
      - {set: 0 when idling}
      - {refuse: the blades would keep the estimated pitch at which each run starts, if: off and not has_start, remedy: "Switch the pitch control on, or give the pitch in simulator.start"}
    twin:
      - {without: "that {keys} is off: the twin's controller pitches the blades", if: off}
      - {without: the deck's own routine of pitch control, if: on and != 5}
  - {keys: VSContrl, run: {set: 0 when idling}, twin: {takes: Without ROSCO it tunes a controller and says so}}
  - keys: TPCOn
    run: {mend: 0, if: "> 10 and PCMode on", effect: the pitch control would start only then}
    twin: none
  - keys: TPitManS(1-3)
    run:
      - {set: The time of a stop}
      - {mend: 999999.9, if: < duration, effect: a pitch manoeuvre would end the pitch control then}
    twin: none
  - keys: GenTiStr
    run:
      - {set: True when idling and in a start-up}
      - {mend: "True", also: {TimGenOn: 0}, if: off and waits_for_speed, effect: the generator would stay off until it reaches SpdGenOn}
    twin: none
  - keys: TimGenOn
    run:
      - {set: "Never when idling, and 0 in a start-up"}
      - {mend: 0, if: "> 10 and GenTiStr on", effect: the generator would start only then}
    twin: none
  - keys: GenTiStp
    run:
      - {set: True in an emergency stop}
      - {mend: "True", also: {TimGenOf: 999999.9}, if: off, effect: the generator would stop for good once its power falls to zero}
    twin: none
  - keys: TimGenOf
    run:
      - {set: The time of an emergency stop}
      - {mend: 999999.9, if: < duration and GenTiStp on, effect: the generator would stop then}
    twin: none
  - keys: THSSBrDp
    run: {mend: 999999.9, if: < duration and HSSBrMode on and HSSBrMode != 5, effect: the brake would close then}
    twin: none
  - keys: TYawManS
    run: {mend: 999999.9, if: < duration, effect: a yaw manoeuvre would turn the rotor out of the wind then}
    twin: none
  - {keys: PitManRat(1-3) BlPitchF(1-3), run: {set: The pitch rate and 90 degrees in a stop}, twin: none}
  - {keys: SpdGenOn TYCOn YawManRat NacYawF, run: unused, twin: none}
  - {keys: HSSBrMode HSSBrDT HSSBrTqF, run: model, twin: none}
  - {keys: GenEff DLL_InFile DLL_DT, run: model, twin: takes}
  - {keys: VS_RtGnSp VS_RtTq, run: model, twin: {takes: As the rating of a tuned controller}}
  - {keys: GenModel VS_Rgn2K VS_SlPc SIG_SlPc SIG_SySp SIG_RtTq SIG_PORt TEC_Freq TEC_NPol TEC_SRes TEC_RRes TEC_VLL TEC_SLR TEC_RLR TEC_MR, run: model, twin: with VSContrl}
  - {keys: PitSpr(1-3) PitDamp(1-3), run: model, twin: with PitchDOF}
  - {keys: YawSpr YawDamp, run: model, twin: with YawDOF}
  - keys: AfCmode
    run: {warn: the flaps follow the same prescribed cycle in every run, if: = 1, remedy: Set it to 0 unless the turbine does that all its life}
    twin: {without: aerodynamic flow control}
  - {keys: AfC_Mean AfC_Amp AfC_Phase, run: model, twin: with AfCmode}
  - keys: NumBStC
    run: model
    twin: {without: dampers in the blades}
  - keys: NumNStC
    run: model
    twin: {without: dampers in the nacelle}
  - keys: NumTStC
    run: model
    twin: {without: dampers in the tower}
  - keys: NumSStC
    run: model
    twin: {without: dampers in the substructure}
  - {keys: BStCfiles NStCfiles TStCfiles SStCfiles, run: model, twin: with NumTStC}
  - keys: CCmode
    run: model
    twin: {without: cable control}
  - keys: DLL_Ramp
    run: model
    twin: {without: the ramp between the controller's steps, if: on and DLL_DT given}
  - keys: BPCutoff
    run: model
    twin: {without: the filter on the commanded pitch, if: < 10}
  - {keys: DLL_ProcName, run: [model, {set: "In a start-up or a normal stop, that of the library that calls the deck's"}], twin: none}
  - {keys: NacYaw_North Ptch_Cntrl Ptch_SetPnt Ptch_Min Ptch_Max PtchRate_Min PtchRate_Max Gain_OM GenSpd_MinOM GenSpd_MaxOM GenSpd_Dem GenTrq_Dem GenPwr_Dem DLL_NumTrq, run: model, twin: none}
  - {columns: GenSpd_TLU GenTrq_TLU, run: model, twin: none}
  - {keys: Echo SumPrint OutFile TabDelim OutFmt TStart, run: output, twin: none}

StC:
  - keys: StC_DOF_MODE
    run:
      - {warn: the same prescribed forces act in every run, if: = 4, remedy: Remove this controller unless they act all the turbine's life}
      - {warn: the same prescribed forces act in every run, if: = 6, remedy: Remove this controller unless they act all the turbine's life}
    twin: with NumTStC
  - {keys: StC_X_DOF StC_Y_DOF StC_Z_DOF StC_P_X StC_P_Y StC_P_Z StC_X_DSP StC_Y_DSP StC_Z_DSP StC_Z_PreLd StC_X_PSP StC_X_NSP StC_Y_PSP StC_Y_NSP StC_Z_PSP StC_Z_NSP, run: model, twin: with NumTStC}
  - {keys: StC_X_M StC_Y_M StC_Z_M StC_XY_M StC_Omni_M StC_X_K StC_Y_K StC_Z_K StC_X_C StC_Y_C StC_Z_C StC_X_KS StC_Y_KS StC_Z_KS StC_X_CS StC_Y_CS StC_Z_CS Use_F_TBL NKInpSt, run: model, twin: with NumTStC}
  - {keys: StC_CMODE StC_CChan StC_SA_MODE StC_X_C_HIGH StC_X_C_LOW StC_Y_C_HIGH StC_Y_C_LOW StC_Z_C_HIGH StC_Z_C_LOW StC_X_C_BRAKE StC_Y_C_BRAKE StC_Z_C_BRAKE, run: model, twin: with NumTStC}
  - {keys: L_X B_X area_X area_ratio_X headLossCoeff_X rho_X L_Y B_Y area_Y area_ratio_Y headLossCoeff_Y rho_Y PrescribedForcesCoordSys PrescribedForcesCoord PrescribedForcesFile, run: model, twin: with NumTStC}
  - {keys: Echo, run: output, twin: none}

SeaState:
  - {keys: WaveMod WvKinFile, run: {set: "JONSWAP, or our own waves for wind sea and swell and in a paired run"}, twin: none}
  - {keys: WaveTMax WaveHs WaveTp WaveDir WaveSeed(1-2), run: {set: The run's sea. A flat one is 1 mm high}, twin: none}
  - {keys: OutSwtch, run: {set: 1 becomes 2 if a channel is needed}, twin: none}
  - keys: WvHiCOff
    run: {mend: 3.2, if: < 3 and not paired, effect: the sea would lack its short waves and so part of its height}
    twin: {without: waves above 3.2 rad/s, if: "> 3.3"}
  - keys: WvLowCOff
    run: {mend: 0.1, if: "> 0.2 and not paired", effect: the sea would lack its long waves and so part of its height}
    twin: none
  - keys: WaveDT
    run: {mend: 0.25, if: "> 0.3 and not paired", effect: interpolation between its steps would flatten the short waves}
    twin: none
  - keys: WavePkShp
    run: {mend: DEFAULT, if: given and not paired, effect: every sea would have that peak factor and not the one that its height and period give}
    twin: none
  - keys: ConstWaveMod
    run: {mend: 0, if: on, effect: the deck's extreme wave would be in every run}
    twin: none
  - {keys: CrestHmax CrestTime CrestXi CrestYi, run: unused, twin: none}
  - keys: WaveDirMod
    run:
      - {warn: a sea that the site neither spreads nor partitions is spread as in the deck and that changes the damage, if: on and not paired, remedy: Set it to 0 and give site.spreading}
      - {warn: the deck asks for spread seas but paired runs meet the twin's, if: on and paired, remedy: Give site.spreading if the spreading is to count}
    twin: {without: the waves' spreading}
  - {keys: WaveDirSpread WaveNDir WaveDirRange, run: model, twin: with WaveDirMod}
  - keys: CurrMod
    run:
      - {set: 1 if the site gives a current}
      - {warn: the deck's current flows in every run for which the site gives none, if: on, remedy: Set it to 0 unless that current stands for the whole lifetime}
    twin: {without: a current from a routine of the user's, if: "> 1"}
  - {keys: CurrSSV0 CurrSSDir CurrNSV0 CurrDIV, run: {set: The case's current if the site gives one}, twin: takes}
  - {keys: CurrNSRef CurrNSDir CurrDIDir, run: model, twin: takes}
  - keys: WvCrntMod
    run: model
    twin: {without: the current's effect on the waves}
  - keys: WaveStMod
    run: model
    twin: {without: wave stretching}
  - keys: WvDiffQTF WvSumQTF
    run: model
    twin: {without: second-order waves}
  - keys: WvLowCOffD
    run: {warn: the floater feels no mean drift force, if: on and has_drift, remedy: Set it to 0}
    twin: with WvDiffQTF
  - {keys: WvHiCOffD WvLowCOffS WvHiCOffS, run: model, twin: with WvDiffQTF}
  - {keys: WtrDens WtrDpth, run: model, twin: takes}
  - {keys: MSL2SWL, run: {set: The case's water level if the site gives one}, twin: takes}
  - {keys: MCFD, run: model, twin: {takes: With the pile's own diameter}}
  - {keys: WaveNDAmp, run: model, twin: none}
  - keys: NX NY
    run: {warn: the waves' grid is too coarse or too small for the members off the axis in seas from that side, if: misses_members, remedy: Let it hold all members with points at most 10 m apart}
    twin: none
  - keys: NZ
    run: {warn: the waves' grid has too few levels to follow short waves down, if: < 6 and HydroDyn.NMembers on, remedy: Give it 10 or more}
    twin: none
  - {keys: X_HalfWidth Y_HalfWidth, run: numerics, twin: none}
  - keys: Z_Depth
    run: {warn: members below the waves' grid get the motion of its lowest level, if: ends_above_members, remedy: Set it to DEFAULT}
    twin: none
  - {keys: Echo SeaStSum OutFmt OutSFmt NWaveElev WaveElevxi WaveElevyi NWaveKin WaveKinxi WaveKinyi WaveKinzi, run: output, twin: none}

HydroDyn:
  - {keys: RdtnDT, run: {set: Halved with the main step}, twin: none}
  - {keys: OutSwtch, run: {set: 1 becomes 2 if a channel is needed}, twin: none}
  - {keys: PotMod, run: model, twin: {takes: On a floater. It refuses a pile's}}
  - keys: ExctnMod
    run:
      - {refuse: no waves would load the potential-flow body, if: off and PotMod = 1, remedy: Set it to 1}
      - {warn: the excitation holds for one heading and runs at any other fail, if: = 2 and PotMod = 1, remedy: Set it to 1}
    twin: with PotMod
  - keys: PotFile
    run:
      - {refuse: the first-order data lack headings that a structure which does not turn will meet, if: lacks_headings and facing, remedy: Supply a .3 file from -180 to 180 degrees}
      - {warn: the first-order data lack some headings and runs at those will fail, if: lacks_headings and not facing, remedy: Supply a .3 file from -180 to 180 degrees}
    twin: with PotMod
  - keys: MnDrift NewmanApp DiffQTF SumQTF
    run:
      - {set: "[Adapted](openfast.md#second-order-wave-loads) in a run whose heading the data lack"}
      - {warn: "the second-order loads come from a file that lacks some headings. A run at one of those takes the data of the nearest heading, turned with the waves as if the hull were round. Its slow drift is approximate, and so is the damage of mooring lines", if: turns_drift, remedy: Supply second-order data from -180 to 180 degrees to remove that assumption}
      - {warn: "the second-order loads come from a file that lacks some headings. A run at one of those has no such loads, which understates the damage of mooring lines", if: drops_drift, remedy: Supply second-order data from -180 to 180 degrees}
    twin: with PotMod
  - keys: RdtnMod
    run: {warn: the body has no radiation damping and only its added mass at infinite frequency, if: off and PotMod = 1, remedy: Set it to 1}
    twin: with PotMod
  - keys: ExctnDisp PtfmYMod
    run: model
    twin: {without: "that the waves' loads follow the hull's slow motion", if: on and PotMod on}
  - {keys: ExctnCutOff PtfmYCutOff NExctnHdg, run: model, twin: with ExctnDisp}
  - {keys: RdtnTMax NBodyMod WAMITULEN PtfmVol0 PtfmCOBxt PtfmCOByt, run: model, twin: with PotMod}
  - {keys: NBody NAddDOF PtfmRefY PtfmRefxt PtfmRefyt PtfmRefzt PtfmRefztRot, run: model, twin: {takes: One rigid body in the tower's axes. It refuses others}}
  - {keys: AddF0 AddCLin AddBLin AddBQuad, run: model, twin: with PotMod}
  - keys: WaveDisp
    run: model
    twin: {without: the waves' motion at the members' displaced position}
  - {keys: AMMod HstMod, run: model, twin: with WaveStMod}
  - {keys: NJoints NPropSets NPropSetsCyl NCoefDpth NCoefDpthCyl NCoefMembers NCoefMembersCyl NMembers NFillGroups, run: model, twin: takes}
  - {columns: Jointzi PropD MCoefMod Cd Ca Cp CdMG CaMG CpMG FillFSLoc, run: model, twin: {takes: As means over the depth. It says so if they vary}}
  - {keys: NMGDepths, run: model, twin: {takes: With one density for all depths}}
  - {columns: MGDpth MGThck MGDens, run: model, twin: with NMGDepths}
  - columns: FillDens
    run: model
    twin: {without: "the density of the pile's filling: sea water stands in", if: not floats and has_other_filling}
  - columns: FillMList
    run: model
    twin: {without: "that only some members are filled: the pile is full up to the highest level", if: not floats and is_partly_filled}
  - keys: NPropSetsRec
    run: model
    twin: {without: rectangular members}
  - {keys: NCoefDpthRec NCoefMembersRec, run: model, twin: with NPropSetsRec}
  - columns: Jointxi Jointyi
    run: model
    twin: {without: that some of HydroDyn's members lie off the pile's axis, if: not floats and has_members_off_axis}
  - {keys: NAxCoef, run: model, twin: with PtfmHvDOF}
  - {columns: AxCd AxCa AxCp AxFDMod, run: model, twin: with PtfmHvDOF}
  - columns: AxVnCOff AxFDLoFSc
    run: model
    twin: {without: the filter on the axial drag, if: floats and filters_axial_drag}
  - columns: Cb
    run: model
    twin: {without: the members' factor on their buoyancy, if: floats and scales_buoyancy}
  - {columns: PropThck PropPot, run: model, twin: {takes: On a floater}}
  - {columns: JointOvrlp MDivSize MHstLMod, run: model, twin: none}
  - {keys: Echo HDSum OutAll OutFmt OutSFmt NMOutputs NJOutputs JOutLst, run: output, twin: none}

SubDyn:
  - {keys: SDdeltaT, run: {set: Halved with the main step}, twin: none}
  - {keys: OutSwtch, run: {set: 1 becomes 2 if a channel is needed}, twin: none}
  - keys: SttcSolve
    run:
      - {mend: "True", if: off and stands_on_subdyn and not keeps_all_modes, effect: the members' loads and the reactions would lack part of the waves' direct load}
      - {warn: the members' loads lack part of the waves' direct load, if: off and not stands_on_subdyn and not keeps_all_modes, remedy: Switch it on to assess a member of the floater}
    twin: none
  - keys: GuyanLoadCorrection
    run: {warn: the substructure lacks the moment of the weight that it carries as it leans, if: off, remedy: Switch it on}
    twin: {without: "that {keys} is off", if: off}
  - {keys: FEMMod, run: model, twin: takes}
  - keys: Nmodes
    run: model
    twin: {without: "the limit on the pile's own modes: it bends as a whole beam", if: "> 0"}
  - {keys: CBMod, run: model, twin: takes}
  - keys: JDampings JDamping
    run: model
    twin: {without: the damping of the pile's own modes, if: on and has_own_modes}
  - {keys: GuyanDampMod RayleighDamp GuyanDampSize, run: model, twin: {takes: As damping in proportion to stiffness. It says so if some goes with mass}}
  - {keys: NJoints NReact NInterf NMembers NPropSets NPropSetsCyl NPropSetsBC NCmass, run: model, twin: takes}
  - {columns: JointZss SSIfile XsecD XsecT JMass JMZZ, run: model, twin: takes}
  - {columns: YoungE ShearG MatDens, run: model, twin: {takes: Those of the pile's foot. It says so if they vary}}
  - columns: JointType
    run: model
    twin: {without: hinges in the pile, if: has_hinges}
  - columns: JMXX JMYY JMXY JMXZ JMYZ MCGX MCGY MCGZ
    run: model
    twin: {without: the rotary inertia and the offsets of the pile's point masses, if: has_bulky_masses}
  - {columns: JointXss JointYss MType, run: model, twin: refused}
  - {keys: NPropSetsRec NPropSetsBR NXPropSets NPropSetsX NCablePropSets NPropSetsC NRigidPropSets NPropSetsR NSpringPropSets NPropSetsS NCOSMs, run: model, twin: with MType}
  - {columns: RBSurge RBSway RBHeave RBRoll RBPitch RBYaw, run: model, twin: none}
  - {keys: IntMethod NDiv, run: numerics, twin: none}
  - {keys: Echo SumPrint SDSum SSSum OutCBModes OutFEMModes OutCOSM OutAll TabDelim OutDec OutFmt OutSFmt NMOutputs, run: output, twin: none}

SSI:
  - {keys: Kxx Kxty Ktyty, run: {set: Times the soil factor}, twin: takes}
  - keys: Kyy
    run: {set: Times the soil factor}
    twin: {without: "the soil's side-to-side springs: the fore-aft ones hold", if: "!= Kxx"}
  - keys: Kytx
    run: {set: Times the soil factor}
    twin: {without: "the soil's side-to-side springs: the fore-aft ones hold", if: "!= -Kxty"}
  - keys: Ktxtx
    run: {set: Times the soil factor}
    twin: {without: "the soil's side-to-side springs: the fore-aft ones hold", if: "!= Ktyty"}
  - {keys: Kzz, run: {set: Times the soil factor}, twin: with PtfmHvDOF}
  - {keys: Ktztz, run: {set: Times the soil factor}, twin: {takes: Without the soil factor}}
  - keys: Kxy Kxz Kyz Kxtx Kztx Kyty Kzty Ktxty Kxtz Kytz Kztz Ktxtz Ktytz
    run: {set: Times the soil factor}
    twin: {without: the soil's coupling between directions}
  - keys: Mxx Mxy Myy Mxz Myz Mzz Mxtx Mytx Mztx Mtxtx Mxty Myty Mzty Mtxty Mtyty Mxtz Mytz Mztz Mtxtz Mtytz Mtztz
    run: model
    twin: {without: the soil's mass}

MoorDyn:
  - {keys: dtM, run: {set: Halved with the main step}, twin: none}
  - keys: WaterKin
    run: {warn: the lines meet the waves and the current of that file in every run, if: names_file, remedy: "Remove the line, or from OpenFAST 4.1 on set it to SEASTATE"}
    twin: {without: the waves' loads on the mooring lines, if: moves_lines}
  - keys: WtrDpth depth WaterDepth
    run: {warn: the lines have another sea bed than the waves, if: is_other_depth, remedy: Remove the line unless that is meant}
    twin: {without: the mooring lines' own depth of water, if: is_other_depth}
  - {keys: kBot kb cBot cb, run: model, twin: takes}
  - keys: g rho rhoW
    run: model
    twin: {without: the mooring lines' own gravity or density of water, if: is_other_water}
  - keys: mu_kT mu_kA
    run: model
    twin: {without: the mooring lines' friction on the seabed}
  - {keys: mc cv FricDamp, run: model, twin: with mu_kT}
  - {keys: inertialF inertialF_rampT, run: model, twin: none}
  - {keys: tScheme dtIC TMaxIC CdScaleIC threshIC, run: numerics, twin: none}
  - {keys: Echo writeLog dtOut OutSwitch disableOutTime, run: output, twin: none}

SoilDyn:
  - {keys: DT, run: {set: Halved with the main step}, twin: with CompSoil}
  - {keys: CalcOption Location PY_NumPoints PY_NumPts DLL_Model DLL_FileName DLL_NumPoints, run: model, twin: with CompSoil}
  - {keys: Echo SumPrint, run: output, twin: with CompSoil}

ROSCO:
  - keys: SU_Mode
    run: {mend: 0, if: on, effect: every run would begin with a start-up}
    twin: {without: ROSCO's start-up}
  - keys: SD_Mode
    run: {mend: 0, if: on and may_shut_down, effect: the turbine could shut down for the rest of a run that counts as production}
    twin: {without: ROSCO's shutdown}
  - keys: PF_Mode
    run:
      - {warn: the blades have the offsets of PF_Offsets in every run, if: = 1 and PF_Offsets beyond 0.009, remedy: Set it to 0 unless they last all the turbine's life}
      - {mend: 0, if: = 2 and PF_TimeStuck < duration, effect: a blade's pitch would stick}
    twin: {without: ROSCO's pitch fault}
  - keys: Y_ControlMode
    run: {mend: 0, if: = 2, effect: cyclic pitch would fight a yaw error that the run holds fixed}
    twin: {without: ROSCO's yaw control}
  - keys: OL_Mode
    run: {refuse: the same prescribed commands would replace the controller's in every run, if: on, remedy: Set it to 0}
    twin: {without: ROSCO's open-loop commands}
  - keys: ZMQ_Mode
    run: {refuse: every run would wait for commands from a farm's controller, if: on, remedy: Set it to 0}
    twin: {without: ROSCO's commands from a farm}
  - keys: Ext_Mode
    run: {warn: a second controller runs whose settings are not checked, if: on, remedy: Check that it has no timed events}
    twin: {without: ROSCO's external controller}
  - keys: AWC_Mode
    run: {warn: the blades pitch to stir the wake in every run, if: on, remedy: Set it to 0 unless the turbine does that all its life}
    twin: {without: ROSCO's active wake control}
  - keys: PRC_Mode
    run: {warn: the turbine has the same changed rating in every run, if: = 2, remedy: Set it to 0 unless that rating holds all its life}
    twin: {without: ROSCO's power reference control}
  - keys: PC_ControlMode
    run: {warn: the blades do not pitch above the rated wind, if: off and not VS_FBP on, remedy: Set it to 1}
    twin: takes
  - keys: VS_ControlMode
    run: {warn: the generator has no torque control, if: off and VS_ConstPower given, remedy: Choose a torque law}
    twin: takes
  - keys: TD_Mode
    run: {warn: "ROSCO before 2.10 damps the tower's motion along the deck's x axis, wherever the rotor faces", if: on and facing and not SU_Mode given, remedy: Use ROSCO 2.10 or later}
    twin: takes
  - keys: IPC_ControlMode
    run: model
    twin: {without: ROSCO's individual pitch}
  - keys: TRA_Mode
    run: model
    twin: {without: ROSCO's exclusion of resonant speeds}
  - keys: Fl_Mode
    run: model
    twin: takes
  - keys: Flp_Mode
    run: model
    twin: {without: ROSCO's flaps}
  - keys: StC_Mode
    run: model
    twin: {without: ROSCO's structural control}
  - keys: CC_Mode
    run: model
    twin: {without: ROSCO's cable control}
  - keys: PC_GS_KD
    run: model
    twin: {without: ROSCO's derivative gain}
  - keys: PC_MinRat
    run: model
    twin: {without: ROSCO's separate limit on the rate of falling pitch, if: "!= -PC_MaxRat"}
  - keys: VS_ArSatTq
    run: model
    twin: {without: ROSCO's separate limit on the torque above the rated wind, if: "!= VS_RtTq"}
  - keys: WE_Mode
    run: model
    twin: {without: "ROSCO's first wind estimator, for which its Kalman filter stands in", if: = 1}
  - {keys: VS_FBP, run: model, twin: refused}
  - {keys: F_LPFType F_NotchType VS_ConstPower SS_Mode PS_Mode PA_Mode F_LPFCornerFreq F_LPFDamping F_NotchCornerFreq F_NotchBetaNumDen F_NumNotchFilts F_NotchFreqs F_NotchBetaNum F_NotchBetaDen F_GenSpdNotch_N F_GenSpdNotch_Ind F_SSCornerFreq F_WECornerFreq F_VSRefSpdCornerFreq, run: model, twin: takes}
  - {keys: PC_GS_n PC_GS_angles PC_GS_KP PC_GS_KI PC_MaxPit PC_MinPit PC_MaxRat PC_RefSpd PC_FinePit PS_BldPitchMin_N PS_WindSpeeds PS_BldPitchMin PA_CornerFreq PA_Damping, run: model, twin: takes}
  - {keys: VS_GenEff VS_MaxRat VS_MaxTq VS_MinTq VS_MinOMSpd VS_Rgn2K VS_RtPwr VS_RtTq VS_RefSpd VS_n VS_KP VS_KI VS_TSRopt VS_PwrFiltF SS_VSGain SS_PCGain, run: model, twin: takes}
  - {keys: WE_BladeRadius WE_Jtot WE_RhoAir PerfFileName PerfTableSize, run: model, twin: takes}
  - {keys: WE_GearboxRatio WE_FOPoles_N WE_FOPoles_v WE_FOPoles, run: model, twin: {takes: The drivetrain and the power table give them}}
  - {keys: WE_CP_n WE_CP WE_Gamma, run: model, twin: with WE_Mode}
  - {keys: PC_Switch Ext_Interface, run: model, twin: none}
  - {keys: PC_GS_TF, run: model, twin: with PC_GS_KD}
  - {keys: IPC_Vramp IPC_SatMode IPC_IntSat IPC_KP IPC_KI IPC_aziOffset IPC_CornerFreqAct, run: model, twin: with IPC_ControlMode}
  - {keys: FA_KI FA_HPFCornerFreq FA_HPF_CornerFreq FA_IntSat, run: model, twin: takes}
  - {keys: TRA_ExclSpeed TRA_ExclBand TRA_RateLimit, run: model, twin: with TRA_Mode}
  - {keys: Fl_n Fl_Kp Fl_U F_FlCornerFreq F_FlHighPassFreq F_TwrTopNotch_N F_TwrTopNotch_Ind, run: model, twin: with Fl_Mode}
  - {keys: Flp_Angle Flp_Kp Flp_Ki Flp_MaxPit F_FlpCornerFreq, run: model, twin: with Flp_Mode}
  - {keys: VS_FBP_n VS_FBP_U VS_FBP_Omega VS_FBP_Tau, run: model, twin: with VS_FBP}
  - {keys: PRC_Comm PRC_R_Torque PRC_R_Speed PRC_R_Pitch PRC_Table_n PRC_R_Table PRC_Pitch_Table PRC_n PRC_LPF_Freq PRC_WindSpeeds PRC_GenSpeeds, run: model, twin: with PRC_Mode}
  - {keys: PF_Offsets PF_TimeStuck, run: model, twin: with PF_Mode}
  - {keys: AWC_NumModes AWC_n AWC_harmonic AWC_freq AWC_amp AWC_clockangle AWC_phaseoffset AWC_CntrGains, run: model, twin: with AWC_Mode}
  - {keys: DLL_FileName DLL_InFile DLL_ProcName, run: model, twin: with Ext_Mode}
  - {keys: CC_Group_N CC_GroupIndex CC_ActTau, run: model, twin: with CC_Mode}
  - {keys: StC_Group_N StC_GroupIndex, run: model, twin: with StC_Mode}
  - {keys: F_YawErr Y_uSwitch Y_ErrThresh Y_Rate Y_MErrSet Y_IPC_IntSat Y_IPC_n Y_IPC_KP Y_IPC_KI Y_IPC_omegaLP Y_IPC_zetaLP Y_omegaLPFast Y_omegaLPSlow, run: unused, twin: with Y_ControlMode}
  - {keys: SU_StartTime SU_FW_MinDuration SU_RotorSpeedThresh SU_RotorSpeedCornerFreq SU_LoadStages_N SU_LoadStages SU_LoadRampDuration SU_LoadHoldDuration, run: unused, twin: with SU_Mode}
  - {keys: SD_TimeActivate SD_EnablePitch SD_EnableYawError SD_EnableGenSpeed SD_EnableTime SD_MaxPit SD_CornerFreq SD_PitchCornerFreq SD_MaxYawError SD_YawErrorCornerFreq SD_MaxGenSpd SD_GenSpdCornerFreq SD_Time SD_Method SD_Stage_N SD_StageTime SD_StagePitch SD_MaxTorqueRate SD_MaxPitchRate, run: unused, twin: with SD_Mode}
  - {keys: OL_Filename OL_BP_Mode OL_BP_FiltFreq Ind_Breakpoint Ind_BldPitch Ind_GenTq Ind_YawRate Ind_Azimuth RP_Gains Ind_CableControl Ind_StructControl Ind_R_Speed Ind_R_Torque Ind_R_Pitch, run: unused, twin: with OL_Mode}
  - {keys: ZMQ_CommAddress ZMQ_UpdatePeriod ZMQ_ID, run: unused, twin: with ZMQ_Mode}
  - {keys: LoggingLevel DT_Out Echo, run: output, twin: none}
