<?xml version='1.0' encoding='windows-1252'?>
<UMLProfile profiletype="uml2">
	<Documentation id="B9FF1A9E8F" name="QuantUM" version="1.0" notes="QuantUM"/>
	<Content>
		<Stereotypes>
			<Stereotype name="QUMComponent" notes="A building block of the system, with a normal behaviour and failure patterns.">
				<AppliesTo>
					<Apply type="Class"/>
					<Apply type="Component"/>
					<Apply type="Interface"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="rates" type="" description="" unit="" values="" default=""/>
					<Tag name="normalBehavior" type="" description="" unit="" values="" default=""/>
					<Tag name="failurePatterns" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMAttributeRange" notes="The values of an integer attribute.">
				<AppliesTo>
					<Apply type="Attribute"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="lower" type="" description="" unit="" values="" default=""/>
					<Tag name="upper" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMStochasticTransition" notes="Taken after an exponential delay with this rate, or at once with this probability.">
				<AppliesTo>
					<Apply type="Transition"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="name" type="" description="" unit="" values="" default=""/>
					<Tag name="rate" type="" description="" unit="" values="" default=""/>
					<Tag name="probability" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMFailureTransition" notes="A failure, and so a basic event.">
				<AppliesTo>
					<Apply type="Transition"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="name" type="" description="" unit="" values="" default=""/>
					<Tag name="rate" type="" description="" unit="" values="" default=""/>
					<Tag name="probability" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMRepairTransition" notes="A repair. It waits for the repair unit, if any.">
				<AppliesTo>
					<Apply type="Transition"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="name" type="" description="" unit="" values="" default=""/>
					<Tag name="rate" type="" description="" unit="" values="" default=""/>
					<Tag name="probability" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMAbstractStochasticTransition" notes="Takes its rate from the entry of this name in the component's rates.">
				<AppliesTo>
					<Apply type="Transition"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="name" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMAbstractFailureTransition" notes="A failure whose rate the component gives.">
				<AppliesTo>
					<Apply type="Transition"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="name" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMAbstractRepairTransition" notes="A repair whose rate the repair unit or component gives.">
				<AppliesTo>
					<Apply type="Transition"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="name" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMFailurePropagation" notes="A failure of the source makes the target fail.">
				<AppliesTo>
					<Apply type="Association"/>
					<Apply type="Dependency"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="activatorName" type="" description="" unit="" values="" default=""/>
					<Tag name="targetTransitionName" type="" description="" unit="" values="" default=""/>
					<Tag name="rate" type="" description="" unit="" values="" default=""/>
					<Tag name="rules" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMPropagationRule" notes="One more rule of a propagation.">
				<AppliesTo>
					<Apply type="Association"/>
					<Apply type="Dependency"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="activatorName" type="" description="" unit="" values="" default=""/>
					<Tag name="targetTransitionName" type="" description="" unit="" values="" default=""/>
					<Tag name="rate" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMSpare" notes="The target's units stand by for the source.">
				<AppliesTo>
					<Apply type="Association"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="activationRate" type="" description="" unit="" values="" default=""/>
					<Tag name="dormancy" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMRepairUnit" notes="A component that repairs others.">
				<AppliesTo>
					<Apply type="Class"/>
					<Apply type="Component"/>
					<Apply type="Interface"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="rates" type="" description="" unit="" values="" default=""/>
					<Tag name="normalBehavior" type="" description="" unit="" values="" default=""/>
					<Tag name="failurePatterns" type="" description="" unit="" values="" default=""/>
					<Tag name="strategy" type="enumeration" description="" unit="" values="Dedicated,FCFS,Priority" default="Dedicated"/>
					<Tag name="crews" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMRepairAssociation" notes="Joins a repair unit to a component that it serves.">
				<AppliesTo>
					<Apply type="Association"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="repairRate" type="" description="" unit="" values="" default=""/>
					<Tag name="priority" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMStateConfiguration" notes="States with the same name form a hazard.">
				<AppliesTo>
					<Apply type="State"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="name" type="" description="" unit="" values="" default=""/>
					<Tag name="operator" type="enumeration" description="" unit="" values="OR,AND" default="OR"/>
					<Tag name="maxProbability" type="" description="" unit="" values="" default=""/>
					<Tag name="cost" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMHazard" notes="A hazard given as an expression.">
				<AppliesTo>
					<Apply type="Constraint"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="maxProbability" type="" description="" unit="" values="" default=""/>
					<Tag name="cost" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMParameter" notes="A named constant. Its value is the default.">
				<AppliesTo>
					<Apply type="Attribute"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="lower" type="" description="" unit="" values="" default=""/>
					<Tag name="upper" type="" description="" unit="" values="" default=""/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMFailureMode" notes="A Boolean attribute that becomes true by failing.">
				<AppliesTo>
					<Apply type="Attribute"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="rate" type="" description="" unit="" values="" default=""/>
					<Tag name="probability" type="" description="" unit="" values="" default=""/>
					<Tag name="demand" type="" description="" unit="" values="" default=""/>
					<Tag name="repairRate" type="" description="" unit="" values="" default=""/>
					<Tag name="persistence" type="enumeration" description="" unit="" values="persistent,transient" default="persistent"/>
				</TaggedValues>
			</Stereotype>
			<Stereotype name="QUMAnalysis" notes="Settings of the analysis.">
				<AppliesTo>
					<Apply type="Package"/>
				</AppliesTo>
				<TaggedValues>
					<Tag name="missionTime" type="" description="" unit="" values="" default=""/>
					<Tag name="timeUnit" type="" description="" unit="" values="" default=""/>
					<Tag name="step" type="" description="" unit="" values="" default=""/>
					<Tag name="events" type="enumeration" description="" unit="" values="failures,all" default="failures"/>
					<Tag name="semantics" type="enumeration" description="" unit="" values="continuous,synchronous" default="continuous"/>
				</TaggedValues>
			</Stereotype>
		</Stereotypes>
		<TaggedValueTypes/>
	</Content>
</UMLProfile>
