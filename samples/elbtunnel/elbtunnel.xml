<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <label>The height control of the Elbtunnel. Times are in minutes.</label>
  <define-fault-tree name="collision_tree">
    <define-gate name="collision">
      <attributes><attribute name="cost" value="100000"/></attributes>
      <or><gate name="undetected"/><basic-event name="other_collision"/></or>
    </define-gate>
    <define-gate name="undetected">
      <attributes><attribute name="flavor" value="inhibit"/></attributes>
      <and><gate name="overtime"/><basic-event name="OHV_critical"/></and>
    </define-gate>
    <define-gate name="overtime">
      <or><basic-event name="OT1"/><basic-event name="OT2"/></or>
    </define-gate>
  </define-fault-tree>
  <define-fault-tree name="false_alarm_tree">
    <define-gate name="false_alarm">
      <attributes><attribute name="cost" value="1"/></attributes>
      <or><gate name="high_vehicle_seen"/><basic-event name="other_alarm"/></or>
    </define-gate>
    <define-gate name="high_vehicle_seen">
      <and><basic-event name="HV_OD_final"/><gate name="OD_final_active"/></and>
    </define-gate>
    <define-gate name="OD_final_active">
      <or><basic-event name="OHV"/><gate name="both_barriers_wrong"/></or>
    </define-gate>
    <define-gate name="both_barriers_wrong">
      <and><basic-event name="FD_LB_pre"/><basic-event name="FD_LB_post"/></and>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="T1">
      <attributes><attribute name="lower" value="5"/><attribute name="upper" value="30"/></attributes>
      <float value="30"/>
    </define-parameter>
    <define-parameter name="T2">
      <attributes><attribute name="lower" value="5"/><attribute name="upper" value="30"/></attributes>
      <float value="30"/>
    </define-parameter>
    <define-parameter name="LB4">
      <label>1 with the extra light barrier, which stops timer 2 once the vehicle has passed</label>
      <int value="0"/>
    </define-parameter>
    <define-parameter name="active_time">
      <ite><parameter name="LB4"/><min><parameter name="T2"/><float value="4.11"/></min><parameter name="T2"/></ite>
    </define-parameter>
    <define-basic-event name="OT1">
      <attributes><attribute name="expression" value="truncated_normal_tail(T1, 4, 2)"/></attributes>
      <float value="6.26e-39"/>
    </define-basic-event>
    <define-basic-event name="OT2">
      <attributes><attribute name="expression" value="truncated_normal_tail(T2, 4, 2)"/></attributes>
      <float value="6.26e-39"/>
    </define-basic-event>
    <define-basic-event name="OHV_critical">
      <attributes><attribute name="flavor" value="conditional"/></attributes>
      <float value="1e-4"/>
    </define-basic-event>
    <define-basic-event name="OHV"><float value="1e-3"/></define-basic-event>
    <define-basic-event name="HV_OD_final">
      <exponential><float value="0.11"/><parameter name="active_time"/></exponential>
    </define-basic-event>
    <define-basic-event name="FD_LB_pre"><float value="1e-3"/></define-basic-event>
    <define-basic-event name="FD_LB_post">
      <exponential><float value="1e-3"/><parameter name="T1"/></exponential>
    </define-basic-event>
    <define-basic-event name="other_collision"><float value="1e-8"/></define-basic-event>
    <define-basic-event name="other_alarm"><float value="1e-5"/></define-basic-event>
  </model-data>
</opsa-mef>
