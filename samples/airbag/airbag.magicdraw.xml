<?xml version="1.0" encoding="UTF-8"?>
<xmi:XMI xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.omg.org/spec/UML/20131001" xmlns:QuantUM="http://www.magicdraw.com/schemas/QuantUM.xmi">
  <xmi:Documentation>
    <xmi:exporter>MagicDraw UML</xmi:exporter>
    <xmi:exporterVersion>19.0</xmi:exporterVersion>
  </xmi:Documentation>
  <uml:Model xmi:type="uml:Model" xmi:id="_airbag" name="airbag">
    <packagedElement xmi:type="uml:Profile" xmi:id="_QuantUM" name="QuantUM" URI="http://www.magicdraw.com/schemas/QuantUM.xmi" metaclassReference="_QuantUM_elementImport _QuantUM_elementImport-2 _QuantUM_elementImport-3 _QuantUM_elementImport-4 _QuantUM_elementImport-5 _QuantUM_elementImport-6 _QuantUM_elementImport-7 _QuantUM_elementImport-8 _QuantUM_elementImport-9 _QuantUM_elementImport-10 _QuantUM_elementImport-11">
      <elementImport xmi:type="uml:ElementImport" xmi:id="_QuantUM_elementImport" alias="Class">
        <importedElement xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Class"/>
      </elementImport>
      <elementImport xmi:type="uml:ElementImport" xmi:id="_QuantUM_elementImport-2" alias="Component">
        <importedElement xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Component"/>
      </elementImport>
      <elementImport xmi:type="uml:ElementImport" xmi:id="_QuantUM_elementImport-3" alias="Interface">
        <importedElement xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Interface"/>
      </elementImport>
      <elementImport xmi:type="uml:ElementImport" xmi:id="_QuantUM_elementImport-4" alias="Property">
        <importedElement xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Property"/>
      </elementImport>
      <elementImport xmi:type="uml:ElementImport" xmi:id="_QuantUM_elementImport-5" alias="Transition">
        <importedElement xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Transition"/>
      </elementImport>
      <elementImport xmi:type="uml:ElementImport" xmi:id="_QuantUM_elementImport-6" alias="Association">
        <importedElement xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Association"/>
      </elementImport>
      <elementImport xmi:type="uml:ElementImport" xmi:id="_QuantUM_elementImport-7" alias="Dependency">
        <importedElement xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Dependency"/>
      </elementImport>
      <elementImport xmi:type="uml:ElementImport" xmi:id="_QuantUM_elementImport-8" alias="State">
        <importedElement xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#State"/>
      </elementImport>
      <elementImport xmi:type="uml:ElementImport" xmi:id="_QuantUM_elementImport-9" alias="Constraint">
        <importedElement xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Constraint"/>
      </elementImport>
      <elementImport xmi:type="uml:ElementImport" xmi:id="_QuantUM_elementImport-10" alias="Model">
        <importedElement xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Model"/>
      </elementImport>
      <elementImport xmi:type="uml:ElementImport" xmi:id="_QuantUM_elementImport-11" alias="Package">
        <importedElement xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Package"/>
      </elementImport>
      <packagedElement xmi:type="uml:Enumeration" xmi:id="_QuantUM_QUMRepairStrategy" name="QUMRepairStrategy">
        <ownedLiteral xmi:type="uml:EnumerationLiteral" xmi:id="_QUMRepairStrategy_Dedicated" name="Dedicated"/>
        <ownedLiteral xmi:type="uml:EnumerationLiteral" xmi:id="_QUMRepairStrategy_FCFS" name="FCFS"/>
        <ownedLiteral xmi:type="uml:EnumerationLiteral" xmi:id="_QUMRepairStrategy_Priority" name="Priority"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Enumeration" xmi:id="_QuantUM_QUMOperator" name="QUMOperator">
        <ownedLiteral xmi:type="uml:EnumerationLiteral" xmi:id="_QUMOperator_OR" name="OR"/>
        <ownedLiteral xmi:type="uml:EnumerationLiteral" xmi:id="_QUMOperator_AND" name="AND"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Enumeration" xmi:id="_QuantUM_QUMPersistence" name="QUMPersistence">
        <ownedLiteral xmi:type="uml:EnumerationLiteral" xmi:id="_QUMPersistence_persistent" name="persistent"/>
        <ownedLiteral xmi:type="uml:EnumerationLiteral" xmi:id="_QUMPersistence_transient" name="transient"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Enumeration" xmi:id="_QuantUM_QUMEvents" name="QUMEvents">
        <ownedLiteral xmi:type="uml:EnumerationLiteral" xmi:id="_QUMEvents_failures" name="failures"/>
        <ownedLiteral xmi:type="uml:EnumerationLiteral" xmi:id="_QUMEvents_all" name="all"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Enumeration" xmi:id="_QuantUM_QUMSemantics" name="QUMSemantics">
        <ownedLiteral xmi:type="uml:EnumerationLiteral" xmi:id="_QUMSemantics_continuous" name="continuous"/>
        <ownedLiteral xmi:type="uml:EnumerationLiteral" xmi:id="_QUMSemantics_synchronous" name="synchronous"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMComponent" name="QUMComponent">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMComponent_ownedComment" annotatedElement="_QuantUM_QUMComponent">
          <body>A building block of the system, with a normal behaviour and failure patterns.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMComponent_base_Class" name="base_Class" association="_QuantUM_E_QUMComponent_Class">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Class"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Class_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Class_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMComponent_base_Component" name="base_Component" association="_QuantUM_E_QUMComponent_Component">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Component"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Component_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Component_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMComponent_base_Interface" name="base_Interface" association="_QuantUM_E_QUMComponent_Interface">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Interface"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Interface_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Interface_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMComponent_rates" name="rates">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_rates_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_rates_upperValue" value="*"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMComponent_normalBehavior" name="normalBehavior">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_normalBehavior_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_normalBehavior_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMComponent_failurePatterns" name="failurePatterns">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_failurePatterns_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_failurePatterns_upperValue" value="*"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMComponent_Class" name="E_QUMComponent_Class">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMComponent_Class_extension_QUMComponent" name="extension_QUMComponent" type="_QuantUM_QUMComponent" aggregation="composite" association="_QuantUM_E_QUMComponent_Class"/>
        <memberEnd xmi:idref="_E_QUMComponent_Class_extension_QUMComponent"/>
        <memberEnd xmi:idref="_QUMComponent_base_Class"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMComponent_Component" name="E_QUMComponent_Component">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMComponent_Component_extension_QUMComponent" name="extension_QUMComponent" type="_QuantUM_QUMComponent" aggregation="composite" association="_QuantUM_E_QUMComponent_Component"/>
        <memberEnd xmi:idref="_E_QUMComponent_Component_extension_QUMComponent"/>
        <memberEnd xmi:idref="_QUMComponent_base_Component"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMComponent_Interface" name="E_QUMComponent_Interface">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMComponent_Interface_extension_QUMComponent" name="extension_QUMComponent" type="_QuantUM_QUMComponent" aggregation="composite" association="_QuantUM_E_QUMComponent_Interface"/>
        <memberEnd xmi:idref="_E_QUMComponent_Interface_extension_QUMComponent"/>
        <memberEnd xmi:idref="_QUMComponent_base_Interface"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMAttributeRange" name="QUMAttributeRange">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMAttributeRange_ownedComment" annotatedElement="_QuantUM_QUMAttributeRange">
          <body>The values of an integer attribute.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAttributeRange_base_Property" name="base_Property" association="_QuantUM_E_QUMAttributeRange_Property">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Property"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Property_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Property_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAttributeRange_lower" name="lower">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_lower_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_lower_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAttributeRange_upper" name="upper">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_upper_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_upper_upperValue" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMAttributeRange_Property" name="E_QUMAttributeRange_Property">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMAttributeRange_Property_extension_QUMAttributeRange" name="extension_QUMAttributeRange" type="_QuantUM_QUMAttributeRange" aggregation="composite" association="_QuantUM_E_QUMAttributeRange_Property"/>
        <memberEnd xmi:idref="_E_QUMAttributeRange_Property_extension_QUMAttributeRange"/>
        <memberEnd xmi:idref="_QUMAttributeRange_base_Property"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMStochasticTransition" name="QUMStochasticTransition">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMStochasticTransition_ownedComment" annotatedElement="_QuantUM_QUMStochasticTransition">
          <body>Taken after an exponential delay with this rate, or at once with this probability.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMStochasticTransition_base_Transition" name="base_Transition" association="_QuantUM_E_QUMStochasticTransition_Transition">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Transition"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Transition_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Transition_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMStochasticTransition_name" name="name">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_name_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_name_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMStochasticTransition_rate" name="rate">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_rate_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_rate_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMStochasticTransition_probability" name="probability">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_probability_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_probability_upperValue" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMStochasticTransition_Transition" name="E_QUMStochasticTransition_Transition">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMStochasticTransition_Transition_extension_QUMStochasticTransition" name="extension_QUMStochasticTransition" type="_QuantUM_QUMStochasticTransition" aggregation="composite" association="_QuantUM_E_QUMStochasticTransition_Transition"/>
        <memberEnd xmi:idref="_E_QUMStochasticTransition_Transition_extension_QUMStochasticTransition"/>
        <memberEnd xmi:idref="_QUMStochasticTransition_base_Transition"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMFailureTransition" name="QUMFailureTransition">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMFailureTransition_ownedComment" annotatedElement="_QuantUM_QUMFailureTransition">
          <body>A failure, and so a basic event.</body>
        </ownedComment>
        <generalization xmi:type="uml:Generalization" xmi:id="_QUMFailureTransition_generalization" general="_QuantUM_QUMStochasticTransition"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMRepairTransition" name="QUMRepairTransition">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMRepairTransition_ownedComment" annotatedElement="_QuantUM_QUMRepairTransition">
          <body>A repair. It waits for the repair unit, if any.</body>
        </ownedComment>
        <generalization xmi:type="uml:Generalization" xmi:id="_QUMRepairTransition_generalization" general="_QuantUM_QUMStochasticTransition"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMAbstractStochasticTransition" name="QUMAbstractStochasticTransition">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMAbstractStochasticTransition_ownedComment" annotatedElement="_QuantUM_QUMAbstractStochasticTransition">
          <body>Takes its rate from the entry of this name in the component's rates.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAbstractStochasticTransition_base_Transition" name="base_Transition" association="_QuantUM_E_QUMAbstractStochasticTransition_Transition">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Transition"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Transition_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Transition_upperValue-2" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAbstractStochasticTransition_name" name="name">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_name_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_name_upperValue-2" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMAbstractStochasticTransition_Transition" name="E_QUMAbstractStochasticTransition_Transition">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMAbstractStochasticTransition_Transition_extension_QUMAbstractStochasticTransition" name="extension_QUMAbstractStochasticTransition" type="_QuantUM_QUMAbstractStochasticTransition" aggregation="composite" association="_QuantUM_E_QUMAbstractStochasticTransition_Transition"/>
        <memberEnd xmi:idref="_E_QUMAbstractStochasticTransition_Transition_extension_QUMAbstractStochasticTransition"/>
        <memberEnd xmi:idref="_QUMAbstractStochasticTransition_base_Transition"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMAbstractFailureTransition" name="QUMAbstractFailureTransition">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMAbstractFailureTransition_ownedComment" annotatedElement="_QuantUM_QUMAbstractFailureTransition">
          <body>A failure whose rate the component gives.</body>
        </ownedComment>
        <generalization xmi:type="uml:Generalization" xmi:id="_QUMAbstractFailureTransition_generalization" general="_QuantUM_QUMAbstractStochasticTransition"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMAbstractRepairTransition" name="QUMAbstractRepairTransition">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMAbstractRepairTransition_ownedComment" annotatedElement="_QuantUM_QUMAbstractRepairTransition">
          <body>A repair whose rate the repair unit or component gives.</body>
        </ownedComment>
        <generalization xmi:type="uml:Generalization" xmi:id="_QUMAbstractRepairTransition_generalization" general="_QuantUM_QUMAbstractStochasticTransition"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMFailurePropagation" name="QUMFailurePropagation">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMFailurePropagation_ownedComment" annotatedElement="_QuantUM_QUMFailurePropagation">
          <body>A failure of the source makes the target fail.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailurePropagation_base_Association" name="base_Association" association="_QuantUM_E_QUMFailurePropagation_Association">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Association"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Association_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Association_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailurePropagation_base_Dependency" name="base_Dependency" association="_QuantUM_E_QUMFailurePropagation_Dependency">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Dependency"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Dependency_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Dependency_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailurePropagation_activatorName" name="activatorName">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_activatorName_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_activatorName_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailurePropagation_targetTransitionName" name="targetTransitionName">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_targetTransitionName_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_targetTransitionName_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailurePropagation_rate" name="rate">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_rate_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_rate_upperValue-2" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailurePropagation_rules" name="rules">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_rules_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_rules_upperValue" value="*"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMFailurePropagation_Association" name="E_QUMFailurePropagation_Association">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMFailurePropagation_Association_extension_QUMFailurePropagation" name="extension_QUMFailurePropagation" type="_QuantUM_QUMFailurePropagation" aggregation="composite" association="_QuantUM_E_QUMFailurePropagation_Association"/>
        <memberEnd xmi:idref="_E_QUMFailurePropagation_Association_extension_QUMFailurePropagation"/>
        <memberEnd xmi:idref="_QUMFailurePropagation_base_Association"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMFailurePropagation_Dependency" name="E_QUMFailurePropagation_Dependency">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMFailurePropagation_Dependency_extension_QUMFailurePropagation" name="extension_QUMFailurePropagation" type="_QuantUM_QUMFailurePropagation" aggregation="composite" association="_QuantUM_E_QUMFailurePropagation_Dependency"/>
        <memberEnd xmi:idref="_E_QUMFailurePropagation_Dependency_extension_QUMFailurePropagation"/>
        <memberEnd xmi:idref="_QUMFailurePropagation_base_Dependency"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMPropagationRule" name="QUMPropagationRule">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMPropagationRule_ownedComment" annotatedElement="_QuantUM_QUMPropagationRule">
          <body>One more rule of a propagation.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMPropagationRule_base_Association" name="base_Association" association="_QuantUM_E_QUMPropagationRule_Association">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Association"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Association_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Association_upperValue-2" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMPropagationRule_base_Dependency" name="base_Dependency" association="_QuantUM_E_QUMPropagationRule_Dependency">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Dependency"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Dependency_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Dependency_upperValue-2" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMPropagationRule_activatorName" name="activatorName">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_activatorName_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_activatorName_upperValue-2" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMPropagationRule_targetTransitionName" name="targetTransitionName">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_targetTransitionName_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_targetTransitionName_upperValue-2" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMPropagationRule_rate" name="rate">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_rate_lowerValue-3"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_rate_upperValue-3" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMPropagationRule_Association" name="E_QUMPropagationRule_Association">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMPropagationRule_Association_extension_QUMPropagationRule" name="extension_QUMPropagationRule" type="_QuantUM_QUMPropagationRule" aggregation="composite" association="_QuantUM_E_QUMPropagationRule_Association"/>
        <memberEnd xmi:idref="_E_QUMPropagationRule_Association_extension_QUMPropagationRule"/>
        <memberEnd xmi:idref="_QUMPropagationRule_base_Association"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMPropagationRule_Dependency" name="E_QUMPropagationRule_Dependency">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMPropagationRule_Dependency_extension_QUMPropagationRule" name="extension_QUMPropagationRule" type="_QuantUM_QUMPropagationRule" aggregation="composite" association="_QuantUM_E_QUMPropagationRule_Dependency"/>
        <memberEnd xmi:idref="_E_QUMPropagationRule_Dependency_extension_QUMPropagationRule"/>
        <memberEnd xmi:idref="_QUMPropagationRule_base_Dependency"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMSpare" name="QUMSpare">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMSpare_ownedComment" annotatedElement="_QuantUM_QUMSpare">
          <body>The target's units stand by for the source.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMSpare_base_Association" name="base_Association" association="_QuantUM_E_QUMSpare_Association">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Association"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Association_lowerValue-3"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Association_upperValue-3" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMSpare_activationRate" name="activationRate">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_activationRate_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_activationRate_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMSpare_dormancy" name="dormancy">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_dormancy_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_dormancy_upperValue" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMSpare_Association" name="E_QUMSpare_Association">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMSpare_Association_extension_QUMSpare" name="extension_QUMSpare" type="_QuantUM_QUMSpare" aggregation="composite" association="_QuantUM_E_QUMSpare_Association"/>
        <memberEnd xmi:idref="_E_QUMSpare_Association_extension_QUMSpare"/>
        <memberEnd xmi:idref="_QUMSpare_base_Association"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMRepairUnit" name="QUMRepairUnit">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMRepairUnit_ownedComment" annotatedElement="_QuantUM_QUMRepairUnit">
          <body>A component that repairs others.</body>
        </ownedComment>
        <generalization xmi:type="uml:Generalization" xmi:id="_QUMRepairUnit_generalization" general="_QuantUM_QUMComponent"/>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMRepairUnit_strategy" name="strategy" type="_QuantUM_QUMRepairStrategy">
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_strategy_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_strategy_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMRepairUnit_crews" name="crews">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_crews_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_crews_upperValue" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMRepairAssociation" name="QUMRepairAssociation">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMRepairAssociation_ownedComment" annotatedElement="_QuantUM_QUMRepairAssociation">
          <body>Joins a repair unit to a component that it serves.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMRepairAssociation_base_Association" name="base_Association" association="_QuantUM_E_QUMRepairAssociation_Association">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Association"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Association_lowerValue-4"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Association_upperValue-4" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMRepairAssociation_repairRate" name="repairRate">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_repairRate_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_repairRate_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMRepairAssociation_priority" name="priority">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_priority_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_priority_upperValue" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMRepairAssociation_Association" name="E_QUMRepairAssociation_Association">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMRepairAssociation_Association_extension_QUMRepairAssociation" name="extension_QUMRepairAssociation" type="_QuantUM_QUMRepairAssociation" aggregation="composite" association="_QuantUM_E_QUMRepairAssociation_Association"/>
        <memberEnd xmi:idref="_E_QUMRepairAssociation_Association_extension_QUMRepairAssociation"/>
        <memberEnd xmi:idref="_QUMRepairAssociation_base_Association"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMStateConfiguration" name="QUMStateConfiguration">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMStateConfiguration_ownedComment" annotatedElement="_QuantUM_QUMStateConfiguration">
          <body>States with the same name form a hazard.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMStateConfiguration_base_State" name="base_State" association="_QuantUM_E_QUMStateConfiguration_State">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#State"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_State_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_State_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMStateConfiguration_name" name="name">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_name_lowerValue-3"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_name_upperValue-3" value="*"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMStateConfiguration_operator" name="operator" type="_QuantUM_QUMOperator">
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_operator_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_operator_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMStateConfiguration_maxProbability" name="maxProbability">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_maxProbability_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_maxProbability_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMStateConfiguration_cost" name="cost">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_cost_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_cost_upperValue" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMStateConfiguration_State" name="E_QUMStateConfiguration_State">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMStateConfiguration_State_extension_QUMStateConfiguration" name="extension_QUMStateConfiguration" type="_QuantUM_QUMStateConfiguration" aggregation="composite" association="_QuantUM_E_QUMStateConfiguration_State"/>
        <memberEnd xmi:idref="_E_QUMStateConfiguration_State_extension_QUMStateConfiguration"/>
        <memberEnd xmi:idref="_QUMStateConfiguration_base_State"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMHazard" name="QUMHazard">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMHazard_ownedComment" annotatedElement="_QuantUM_QUMHazard">
          <body>A hazard given as an expression.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMHazard_base_Constraint" name="base_Constraint" association="_QuantUM_E_QUMHazard_Constraint">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Constraint"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Constraint_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Constraint_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMHazard_maxProbability" name="maxProbability">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_maxProbability_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_maxProbability_upperValue-2" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMHazard_cost" name="cost">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_cost_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_cost_upperValue-2" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMHazard_Constraint" name="E_QUMHazard_Constraint">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMHazard_Constraint_extension_QUMHazard" name="extension_QUMHazard" type="_QuantUM_QUMHazard" aggregation="composite" association="_QuantUM_E_QUMHazard_Constraint"/>
        <memberEnd xmi:idref="_E_QUMHazard_Constraint_extension_QUMHazard"/>
        <memberEnd xmi:idref="_QUMHazard_base_Constraint"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMParameter" name="QUMParameter">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMParameter_ownedComment" annotatedElement="_QuantUM_QUMParameter">
          <body>A named constant. Its value is the default.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMParameter_base_Property" name="base_Property" association="_QuantUM_E_QUMParameter_Property">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Property"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Property_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Property_upperValue-2" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMParameter_lower" name="lower">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_lower_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_lower_upperValue-2" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMParameter_upper" name="upper">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_upper_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_upper_upperValue-2" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMParameter_Property" name="E_QUMParameter_Property">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMParameter_Property_extension_QUMParameter" name="extension_QUMParameter" type="_QuantUM_QUMParameter" aggregation="composite" association="_QuantUM_E_QUMParameter_Property"/>
        <memberEnd xmi:idref="_E_QUMParameter_Property_extension_QUMParameter"/>
        <memberEnd xmi:idref="_QUMParameter_base_Property"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMFailureMode" name="QUMFailureMode">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMFailureMode_ownedComment" annotatedElement="_QuantUM_QUMFailureMode">
          <body>A Boolean attribute that becomes true by failing.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailureMode_base_Property" name="base_Property" association="_QuantUM_E_QUMFailureMode_Property">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Property"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Property_lowerValue-3"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Property_upperValue-3" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailureMode_rate" name="rate">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_rate_lowerValue-4"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_rate_upperValue-4" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailureMode_probability" name="probability">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_probability_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_probability_upperValue-2" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailureMode_demand" name="demand">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_demand_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_demand_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailureMode_repairRate" name="repairRate">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_repairRate_lowerValue-2"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_repairRate_upperValue-2" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMFailureMode_persistence" name="persistence" type="_QuantUM_QUMPersistence">
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_persistence_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_persistence_upperValue" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMFailureMode_Property" name="E_QUMFailureMode_Property">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMFailureMode_Property_extension_QUMFailureMode" name="extension_QUMFailureMode" type="_QuantUM_QUMFailureMode" aggregation="composite" association="_QuantUM_E_QUMFailureMode_Property"/>
        <memberEnd xmi:idref="_E_QUMFailureMode_Property_extension_QUMFailureMode"/>
        <memberEnd xmi:idref="_QUMFailureMode_base_Property"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Stereotype" xmi:id="_QuantUM_QUMAnalysis" name="QUMAnalysis">
        <ownedComment xmi:type="uml:Comment" xmi:id="_QUMAnalysis_ownedComment" annotatedElement="_QuantUM_QUMAnalysis">
          <body>Settings of the analysis.</body>
        </ownedComment>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAnalysis_base_Model" name="base_Model" association="_QuantUM_E_QUMAnalysis_Model">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Model"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Model_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Model_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAnalysis_base_Package" name="base_Package" association="_QuantUM_E_QUMAnalysis_Package">
          <type xmi:type="uml:Class" href="http://www.omg.org/spec/UML/20131001/UML.xmi#Package"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_base_Package_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_base_Package_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAnalysis_missionTime" name="missionTime">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_missionTime_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_missionTime_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAnalysis_timeUnit" name="timeUnit">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_timeUnit_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_timeUnit_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAnalysis_step" name="step">
          <type xmi:type="uml:PrimitiveType" href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String"/>
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_step_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_step_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAnalysis_events" name="events" type="_QuantUM_QUMEvents">
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_events_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_events_upperValue" value="1"/>
        </ownedAttribute>
        <ownedAttribute xmi:type="uml:Property" xmi:id="_QUMAnalysis_semantics" name="semantics" type="_QuantUM_QUMSemantics">
          <lowerValue xmi:type="uml:LiteralInteger" xmi:id="_semantics_lowerValue"/>
          <upperValue xmi:type="uml:LiteralUnlimitedNatural" xmi:id="_semantics_upperValue" value="1"/>
        </ownedAttribute>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMAnalysis_Model" name="E_QUMAnalysis_Model">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMAnalysis_Model_extension_QUMAnalysis" name="extension_QUMAnalysis" type="_QuantUM_QUMAnalysis" aggregation="composite" association="_QuantUM_E_QUMAnalysis_Model"/>
        <memberEnd xmi:idref="_E_QUMAnalysis_Model_extension_QUMAnalysis"/>
        <memberEnd xmi:idref="_QUMAnalysis_base_Model"/>
      </packagedElement>
      <packagedElement xmi:type="uml:Extension" xmi:id="_QuantUM_E_QUMAnalysis_Package" name="E_QUMAnalysis_Package">
        <ownedEnd xmi:type="uml:ExtensionEnd" xmi:id="_E_QUMAnalysis_Package_extension_QUMAnalysis" name="extension_QUMAnalysis" type="_QuantUM_QUMAnalysis" aggregation="composite" association="_QuantUM_E_QUMAnalysis_Package"/>
        <memberEnd xmi:idref="_E_QUMAnalysis_Package_extension_QUMAnalysis"/>
        <memberEnd xmi:idref="_QUMAnalysis_base_Package"/>
      </packagedElement>
    </packagedElement>
    <profileApplication xmi:type="uml:ProfileApplication" xmi:id="_QuantUM_applied">
      <appliedProfile xmi:idref="_QuantUM"/>
    </profileApplication>
    <packagedElement xmi:type="uml:Class" xmi:id="_airbag_MainSensor" name="MainSensor" isActive="true" classifierBehavior="_MainSensor_MainSensorNormal">
      <ownedAttribute xmi:type="uml:Property" xmi:id="_MainSensor_acceleration" name="acceleration">
        <type href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#Integer"/>
        <defaultValue xmi:type="uml:LiteralInteger" xmi:id="_acceleration_defaultValue"/>
      </ownedAttribute>
      <ownedBehavior xmi:type="uml:StateMachine" xmi:id="_MainSensor_MainSensorNormal" name="MainSensorNormal">
        <region xmi:type="uml:Region" xmi:id="_MainSensorNormal_region">
          <subvertex xmi:type="uml:State" xmi:id="_MainSensorNormal_Measuring" name="Measuring">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_Measuring_entry" name="acceleration = 0;"/>
          </subvertex>
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_MainSensorNormal_subvertex"/>
          <transition xmi:type="uml:Transition" xmi:id="_MainSensorNormal_transition" source="_MainSensorNormal_subvertex" target="_MainSensorNormal_Measuring"/>
        </region>
      </ownedBehavior>
    </packagedElement>
    <packagedElement xmi:type="uml:Class" xmi:id="_airbag_SafetySensor" name="SafetySensor" isActive="true" classifierBehavior="_SafetySensor_SafetySensorNormal">
      <ownedAttribute xmi:type="uml:Property" xmi:id="_SafetySensor_acceleration" name="acceleration">
        <type href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#Integer"/>
        <defaultValue xmi:type="uml:LiteralInteger" xmi:id="_acceleration_defaultValue-2"/>
      </ownedAttribute>
      <ownedBehavior xmi:type="uml:StateMachine" xmi:id="_SafetySensor_SafetySensorNormal" name="SafetySensorNormal">
        <region xmi:type="uml:Region" xmi:id="_SafetySensorNormal_region">
          <subvertex xmi:type="uml:State" xmi:id="_SafetySensorNormal_Measuring" name="Measuring">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_Measuring_entry-2" name="acceleration = 0;"/>
          </subvertex>
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_SafetySensorNormal_subvertex"/>
          <transition xmi:type="uml:Transition" xmi:id="_SafetySensorNormal_transition" source="_SafetySensorNormal_subvertex" target="_SafetySensorNormal_Measuring"/>
        </region>
      </ownedBehavior>
    </packagedElement>
    <packagedElement xmi:type="uml:Class" xmi:id="_airbag_MicroController" name="MicroController" isActive="true" classifierBehavior="_MicroController_MicroControllerNormal">
      <ownedAttribute xmi:type="uml:Property" xmi:id="_MicroController_criticalCount" name="criticalCount">
        <type href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#Integer"/>
        <defaultValue xmi:type="uml:LiteralInteger" xmi:id="_criticalCount_defaultValue"/>
      </ownedAttribute>
      <ownedBehavior xmi:type="uml:StateMachine" xmi:id="_MicroController_MicroControllerNormal" name="MicroControllerNormal">
        <region xmi:type="uml:Region" xmi:id="_MicroControllerNormal_region">
          <subvertex xmi:type="uml:State" xmi:id="_MicroControllerNormal_Idle" name="Idle"/>
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_MicroControllerNormal_subvertex"/>
          <transition xmi:type="uml:Transition" xmi:id="_MicroControllerNormal_transition" source="_MicroControllerNormal_subvertex" target="_MicroControllerNormal_Idle"/>
          <subvertex xmi:type="uml:State" xmi:id="_MicroControllerNormal_Evaluating" name="Evaluating"/>
          <subvertex xmi:type="uml:State" xmi:id="_MicroControllerNormal_Crash" name="Crash">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_Crash_entry" name="FASIC.armFASIC(); FET.enableFET(); FASIC.fireFASIC();"/>
          </subvertex>
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_MicroControllerNormal_decide" name="decide" kind="choice"/>
          <transition xmi:type="uml:Transition" xmi:id="_MicroControllerNormal_sample" name="sample" source="_MicroControllerNormal_Idle" target="_MicroControllerNormal_Evaluating"/>
          <transition xmi:type="uml:Transition" xmi:id="_MicroControllerNormal_evaluate" name="evaluate" source="_MicroControllerNormal_Evaluating" target="_MicroControllerNormal_decide">
            <effect xmi:type="uml:OpaqueBehavior" xmi:id="_evaluate_effect" name="if (MainSensor.acceleration &gt; 3 &amp;&amp; SafetySensor.acceleration &gt; 3) criticalCount++; else criticalCount = 0;"/>
          </transition>
          <transition xmi:type="uml:Transition" xmi:id="_MicroControllerNormal_transition-2" source="_MicroControllerNormal_decide" target="_MicroControllerNormal_Crash" guard="_MicroControllerNormal_ownedRule">
            <ownedRule xmi:type="uml:Constraint" xmi:id="_MicroControllerNormal_ownedRule">
              <specification xmi:type="uml:OpaqueExpression" xmi:id="_MicroControllerNormal_specification">
                <language>C</language>
                <body>criticalCount == 3</body>
              </specification>
            </ownedRule>
          </transition>
          <transition xmi:type="uml:Transition" xmi:id="_MicroControllerNormal_transition-3" source="_MicroControllerNormal_decide" target="_MicroControllerNormal_Idle" guard="_MicroControllerNormal_ownedRule-2">
            <ownedRule xmi:type="uml:Constraint" xmi:id="_MicroControllerNormal_ownedRule-2">
              <specification xmi:type="uml:OpaqueExpression" xmi:id="_MicroControllerNormal_specification-2">
                <language>C</language>
                <body>else</body>
              </specification>
            </ownedRule>
          </transition>
        </region>
      </ownedBehavior>
      <ownedBehavior xmi:type="uml:StateMachine" xmi:id="_MicroController_MicroControllerFailure" name="MicroControllerFailure">
        <region xmi:type="uml:Region" xmi:id="_MicroControllerFailure_region">
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_MicroControllerFailure_fetOn" name="fetOn" kind="choice"/>
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_MicroControllerFailure_subvertex"/>
          <transition xmi:type="uml:Transition" xmi:id="_MicroControllerFailure_MicroControllerFailure" name="MicroControllerFailure" source="_MicroControllerFailure_subvertex" target="_MicroControllerFailure_fetOn"/>
          <subvertex xmi:type="uml:State" xmi:id="_MicroControllerFailure_Enabling" name="Enabling"/>
          <transition xmi:type="uml:Transition" xmi:id="_MicroControllerFailure_transition" source="_MicroControllerFailure_fetOn" target="_MicroControllerFailure_Enabling" guard="_MicroControllerFailure_ownedRule">
            <ownedRule xmi:type="uml:Constraint" xmi:id="_MicroControllerFailure_ownedRule">
              <specification xmi:type="uml:OpaqueExpression" xmi:id="_MicroControllerFailure_specification">
                <language>C</language>
                <body>!FET.fetEnabled</body>
              </specification>
            </ownedRule>
          </transition>
          <subvertex xmi:type="uml:State" xmi:id="_MicroControllerFailure_Arming" name="Arming"/>
          <transition xmi:type="uml:Transition" xmi:id="_MicroControllerFailure_transition-2" source="_MicroControllerFailure_fetOn" target="_MicroControllerFailure_Arming" guard="_MicroControllerFailure_ownedRule-2">
            <ownedRule xmi:type="uml:Constraint" xmi:id="_MicroControllerFailure_ownedRule-2">
              <specification xmi:type="uml:OpaqueExpression" xmi:id="_MicroControllerFailure_specification-2">
                <language>C</language>
                <body>else</body>
              </specification>
            </ownedRule>
          </transition>
          <transition xmi:type="uml:Transition" xmi:id="_MicroControllerFailure_enableFET" name="enableFET" source="_MicroControllerFailure_Enabling" target="_MicroControllerFailure_Arming">
            <effect xmi:type="uml:OpaqueBehavior" xmi:id="_enableFET_effect" name="FET.enableFET();"/>
          </transition>
          <subvertex xmi:type="uml:State" xmi:id="_MicroControllerFailure_Firing" name="Firing"/>
          <transition xmi:type="uml:Transition" xmi:id="_MicroControllerFailure_armFASIC" name="armFASIC" source="_MicroControllerFailure_Arming" target="_MicroControllerFailure_Firing">
            <effect xmi:type="uml:OpaqueBehavior" xmi:id="_armFASIC_effect" name="FASIC.armFASIC();"/>
          </transition>
          <subvertex xmi:type="uml:State" xmi:id="_MicroControllerFailure_Halted" name="Halted"/>
          <transition xmi:type="uml:Transition" xmi:id="_MicroControllerFailure_fireFASIC" name="fireFASIC" source="_MicroControllerFailure_Firing" target="_MicroControllerFailure_Halted">
            <effect xmi:type="uml:OpaqueBehavior" xmi:id="_fireFASIC_effect" name="FASIC.fireFASIC();"/>
          </transition>
        </region>
      </ownedBehavior>
      <ownedAttribute xmi:type="uml:Property" xmi:id="_MicroController_mainSensor" name="mainSensor" type="_airbag_MainSensor" association="_airbag_packagedElement"/>
      <ownedAttribute xmi:type="uml:Property" xmi:id="_MicroController_safetySensor" name="safetySensor" type="_airbag_SafetySensor" association="_airbag_packagedElement-2"/>
      <ownedAttribute xmi:type="uml:Property" xmi:id="_MicroController_fet" name="fet" type="_airbag_FET" association="_airbag_packagedElement-3"/>
      <ownedAttribute xmi:type="uml:Property" xmi:id="_MicroController_fasic" name="fasic" type="_airbag_FASIC" association="_airbag_packagedElement-4"/>
    </packagedElement>
    <packagedElement xmi:type="uml:Class" xmi:id="_airbag_FET" name="FET" isActive="true" classifierBehavior="_FET_FETNormal">
      <ownedAttribute xmi:type="uml:Property" xmi:id="_FET_fetEnabled" name="fetEnabled">
        <type href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#Boolean"/>
        <defaultValue xmi:type="uml:LiteralBoolean" xmi:id="_fetEnabled_defaultValue"/>
      </ownedAttribute>
      <ownedBehavior xmi:type="uml:StateMachine" xmi:id="_FET_FETNormal" name="FETNormal">
        <region xmi:type="uml:Region" xmi:id="_FETNormal_region">
          <subvertex xmi:type="uml:State" xmi:id="_FETNormal_Disabled" name="Disabled">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_Disabled_entry" name="fetEnabled = false;"/>
          </subvertex>
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_FETNormal_subvertex"/>
          <transition xmi:type="uml:Transition" xmi:id="_FETNormal_transition" source="_FETNormal_subvertex" target="_FETNormal_Disabled"/>
          <subvertex xmi:type="uml:State" xmi:id="_FETNormal_Enabled" name="Enabled">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_Enabled_entry" name="fetEnabled = true;"/>
          </subvertex>
          <transition xmi:type="uml:Transition" xmi:id="_FETNormal_transition-2" source="_FETNormal_Disabled" target="_FETNormal_Enabled">
            <trigger xmi:type="uml:Trigger" xmi:id="_FETNormal_trigger" event="_airbag_FET_enableFET_event"/>
          </transition>
          <transition xmi:type="uml:Transition" xmi:id="_FETNormal_transition-3" source="_FETNormal_Enabled" target="_FETNormal_Disabled">
            <trigger xmi:type="uml:Trigger" xmi:id="_FETNormal_trigger-2" event="_airbag_FET_enableFET_event"/>
          </transition>
        </region>
      </ownedBehavior>
      <ownedOperation xmi:type="uml:Operation" xmi:id="_FET_enableFET" name="enableFET"/>
      <ownedBehavior xmi:type="uml:StateMachine" xmi:id="_FET_FETFailure" name="FETFailure">
        <region xmi:type="uml:Region" xmi:id="_FETFailure_region">
          <subvertex xmi:type="uml:State" xmi:id="_FETFailure_StuckHigh" name="StuckHigh">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_StuckHigh_entry" name="fetEnabled = true;"/>
          </subvertex>
          <subvertex xmi:type="uml:State" xmi:id="_FETFailure_StuckLow" name="StuckLow">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_StuckLow_entry" name="fetEnabled = false;"/>
          </subvertex>
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_FETFailure_mode" name="mode" kind="junction"/>
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_FETFailure_subvertex"/>
          <transition xmi:type="uml:Transition" xmi:id="_FETFailure_transition" source="_FETFailure_subvertex" target="_FETFailure_mode"/>
          <transition xmi:type="uml:Transition" xmi:id="_FETFailure_FETStuckHigh" name="FETStuckHigh" source="_FETFailure_mode" target="_FETFailure_StuckHigh"/>
          <transition xmi:type="uml:Transition" xmi:id="_FETFailure_FETStuckLow" name="FETStuckLow" source="_FETFailure_mode" target="_FETFailure_StuckLow"/>
        </region>
      </ownedBehavior>
    </packagedElement>
    <packagedElement xmi:type="uml:CallEvent" xmi:id="_airbag_FET_enableFET_event" name="FET enableFET event" operation="_FET_enableFET"/>
    <packagedElement xmi:type="uml:Class" xmi:id="_airbag_FASIC" name="FASIC" isActive="true" classifierBehavior="_FASIC_FASICNormal">
      <ownedAttribute xmi:type="uml:Property" xmi:id="_FASIC_fasicArmed" name="fasicArmed">
        <type href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#Boolean"/>
        <defaultValue xmi:type="uml:LiteralBoolean" xmi:id="_fasicArmed_defaultValue"/>
      </ownedAttribute>
      <ownedAttribute xmi:type="uml:Property" xmi:id="_FASIC_fasicFired" name="fasicFired">
        <type href="http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#Boolean"/>
        <defaultValue xmi:type="uml:LiteralBoolean" xmi:id="_fasicFired_defaultValue"/>
      </ownedAttribute>
      <ownedBehavior xmi:type="uml:StateMachine" xmi:id="_FASIC_FASICNormal" name="FASICNormal">
        <region xmi:type="uml:Region" xmi:id="_FASICNormal_region">
          <subvertex xmi:type="uml:State" xmi:id="_FASICNormal_Idle" name="Idle"/>
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_FASICNormal_subvertex"/>
          <transition xmi:type="uml:Transition" xmi:id="_FASICNormal_transition" source="_FASICNormal_subvertex" target="_FASICNormal_Idle"/>
          <subvertex xmi:type="uml:State" xmi:id="_FASICNormal_Armed" name="Armed">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_Armed_entry" name="fasicArmed = true;"/>
          </subvertex>
          <subvertex xmi:type="uml:State" xmi:id="_FASICNormal_Fired" name="Fired">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_Fired_entry" name="fasicFired = true;"/>
          </subvertex>
          <transition xmi:type="uml:Transition" xmi:id="_FASICNormal_transition-2" source="_FASICNormal_Idle" target="_FASICNormal_Armed">
            <trigger xmi:type="uml:Trigger" xmi:id="_FASICNormal_trigger" event="_airbag_FASIC_armFASIC_event"/>
          </transition>
          <transition xmi:type="uml:Transition" xmi:id="_FASICNormal_transition-3" source="_FASICNormal_Armed" target="_FASICNormal_Fired" guard="_FASICNormal_ownedRule">
            <ownedRule xmi:type="uml:Constraint" xmi:id="_FASICNormal_ownedRule">
              <specification xmi:type="uml:OpaqueExpression" xmi:id="_FASICNormal_specification">
                <language>C</language>
                <body>FET.fetEnabled</body>
              </specification>
            </ownedRule>
            <trigger xmi:type="uml:Trigger" xmi:id="_FASICNormal_trigger-2" event="_airbag_FASIC_fireFASIC_event"/>
          </transition>
        </region>
      </ownedBehavior>
      <ownedOperation xmi:type="uml:Operation" xmi:id="_FASIC_armFASIC" name="armFASIC"/>
      <ownedOperation xmi:type="uml:Operation" xmi:id="_FASIC_fireFASIC" name="fireFASIC"/>
      <ownedBehavior xmi:type="uml:StateMachine" xmi:id="_FASIC_FASICFailure" name="FASICFailure">
        <region xmi:type="uml:Region" xmi:id="_FASICFailure_region">
          <subvertex xmi:type="uml:State" xmi:id="_FASICFailure_Shortage" name="Shortage">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_Shortage_entry" name="fasicFired = true;"/>
          </subvertex>
          <subvertex xmi:type="uml:State" xmi:id="_FASICFailure_StuckHigh" name="StuckHigh">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_StuckHigh_entry-2" name="fasicFired = true;"/>
          </subvertex>
          <subvertex xmi:type="uml:State" xmi:id="_FASICFailure_StuckLow" name="StuckLow">
            <entry xmi:type="uml:OpaqueBehavior" xmi:id="_StuckLow_entry-2" name="fasicFired = false;"/>
          </subvertex>
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_FASICFailure_mode" name="mode" kind="junction"/>
          <subvertex xmi:type="uml:Pseudostate" xmi:id="_FASICFailure_subvertex"/>
          <transition xmi:type="uml:Transition" xmi:id="_FASICFailure_transition" source="_FASICFailure_subvertex" target="_FASICFailure_mode"/>
          <transition xmi:type="uml:Transition" xmi:id="_FASICFailure_FASICShortage" name="FASICShortage" source="_FASICFailure_mode" target="_FASICFailure_Shortage"/>
          <transition xmi:type="uml:Transition" xmi:id="_FASICFailure_FASICStuckHigh" name="FASICStuckHigh" source="_FASICFailure_mode" target="_FASICFailure_StuckHigh" guard="_FASICStuckHigh_ownedRule">
            <ownedRule xmi:type="uml:Constraint" xmi:id="_FASICStuckHigh_ownedRule">
              <specification xmi:type="uml:OpaqueExpression" xmi:id="_FASICStuckHigh_specification">
                <language>C</language>
                <body>FET.fetEnabled</body>
              </specification>
            </ownedRule>
          </transition>
          <transition xmi:type="uml:Transition" xmi:id="_FASICFailure_FASICStuckLow" name="FASICStuckLow" source="_FASICFailure_mode" target="_FASICFailure_StuckLow"/>
        </region>
      </ownedBehavior>
    </packagedElement>
    <packagedElement xmi:type="uml:CallEvent" xmi:id="_airbag_FASIC_armFASIC_event" name="FASIC armFASIC event" operation="_FASIC_armFASIC"/>
    <packagedElement xmi:type="uml:CallEvent" xmi:id="_airbag_FASIC_fireFASIC_event" name="FASIC fireFASIC event" operation="_FASIC_fireFASIC"/>
    <packagedElement xmi:type="uml:Association" xmi:id="_airbag_packagedElement">
      <ownedEnd xmi:type="uml:Property" xmi:id="_airbag_ownedEnd" type="_airbag_MicroController" association="_airbag_packagedElement"/>
      <memberEnd xmi:idref="_MicroController_mainSensor"/>
      <memberEnd xmi:idref="_airbag_ownedEnd"/>
    </packagedElement>
    <packagedElement xmi:type="uml:Association" xmi:id="_airbag_packagedElement-2">
      <ownedEnd xmi:type="uml:Property" xmi:id="_airbag_ownedEnd-2" type="_airbag_MicroController" association="_airbag_packagedElement-2"/>
      <memberEnd xmi:idref="_MicroController_safetySensor"/>
      <memberEnd xmi:idref="_airbag_ownedEnd-2"/>
    </packagedElement>
    <packagedElement xmi:type="uml:Association" xmi:id="_airbag_packagedElement-3">
      <ownedEnd xmi:type="uml:Property" xmi:id="_airbag_ownedEnd-3" type="_airbag_MicroController" association="_airbag_packagedElement-3"/>
      <memberEnd xmi:idref="_MicroController_fet"/>
      <memberEnd xmi:idref="_airbag_ownedEnd-3"/>
    </packagedElement>
    <packagedElement xmi:type="uml:Association" xmi:id="_airbag_packagedElement-4">
      <ownedEnd xmi:type="uml:Property" xmi:id="_airbag_ownedEnd-4" type="_airbag_MicroController" association="_airbag_packagedElement-4"/>
      <memberEnd xmi:idref="_MicroController_fasic"/>
      <memberEnd xmi:idref="_airbag_ownedEnd-4"/>
    </packagedElement>
  </uml:Model>
  <QuantUM:QUMAnalysis xmi:id="_airbag_QUMAnalysis" base_Model="_airbag" missionTime="10 h" events="all"/>
  <QuantUM:QUMComponent xmi:id="_airbag_MainSensor_QUMComponent" base_Class="_airbag_MainSensor"/>
  <QuantUM:QUMAttributeRange xmi:id="_MainSensor_acceleration_QUMAttributeRange" base_Property="_MainSensor_acceleration" lower="0" upper="10"/>
  <QuantUM:QUMComponent xmi:id="_airbag_SafetySensor_QUMComponent" base_Class="_airbag_SafetySensor"/>
  <QuantUM:QUMAttributeRange xmi:id="_SafetySensor_acceleration_QUMAttributeRange" base_Property="_SafetySensor_acceleration" lower="0" upper="10"/>
  <QuantUM:QUMComponent xmi:id="_airbag_MicroController_QUMComponent" base_Class="_airbag_MicroController">
    <rates>MicroControllerFailure=10 FIT</rates>
  </QuantUM:QUMComponent>
  <QuantUM:QUMAttributeRange xmi:id="_MicroController_criticalCount_QUMAttributeRange" base_Property="_MicroController_criticalCount" lower="0" upper="3"/>
  <QuantUM:QUMStochasticTransition xmi:id="_MicroControllerNormal_sample_QUMStochasticTransition" base_Transition="_MicroControllerNormal_sample" rate="1/(19 ms)"/>
  <QuantUM:QUMStochasticTransition xmi:id="_MicroControllerNormal_evaluate_QUMStochasticTransition" base_Transition="_MicroControllerNormal_evaluate" rate="1/(1 ms)"/>
  <QuantUM:QUMAbstractFailureTransition xmi:id="_MicroControllerFailure_MicroControllerFailure_QUMAbstractFailureTransition" base_Transition="_MicroControllerFailure_MicroControllerFailure"/>
  <QuantUM:QUMStochasticTransition xmi:id="_MicroControllerFailure_enableFET_QUMStochasticTransition" base_Transition="_MicroControllerFailure_enableFET" rate="1/(20 ms)"/>
  <QuantUM:QUMStochasticTransition xmi:id="_MicroControllerFailure_armFASIC_QUMStochasticTransition" base_Transition="_MicroControllerFailure_armFASIC" rate="1/(20 ms)"/>
  <QuantUM:QUMStochasticTransition xmi:id="_MicroControllerFailure_fireFASIC_QUMStochasticTransition" base_Transition="_MicroControllerFailure_fireFASIC" rate="1/(20 ms)"/>
  <QuantUM:QUMComponent xmi:id="_airbag_FET_QUMComponent" base_Class="_airbag_FET"/>
  <QuantUM:QUMFailureTransition xmi:id="_FETFailure_FETStuckHigh_QUMFailureTransition" base_Transition="_FETFailure_FETStuckHigh" rate="200 FIT"/>
  <QuantUM:QUMFailureTransition xmi:id="_FETFailure_FETStuckLow_QUMFailureTransition" base_Transition="_FETFailure_FETStuckLow" rate="200 FIT"/>
  <QuantUM:QUMComponent xmi:id="_airbag_FASIC_QUMComponent" base_Class="_airbag_FASIC"/>
  <QuantUM:QUMStateConfiguration xmi:id="_FASICNormal_Fired_QUMStateConfiguration" base_State="_FASICNormal_Fired">
    <name>inadvertent_deployment</name>
  </QuantUM:QUMStateConfiguration>
  <QuantUM:QUMStateConfiguration xmi:id="_FASICFailure_Shortage_QUMStateConfiguration" base_State="_FASICFailure_Shortage">
    <name>inadvertent_deployment</name>
  </QuantUM:QUMStateConfiguration>
  <QuantUM:QUMStateConfiguration xmi:id="_FASICFailure_StuckHigh_QUMStateConfiguration" base_State="_FASICFailure_StuckHigh">
    <name>inadvertent_deployment</name>
  </QuantUM:QUMStateConfiguration>
  <QuantUM:QUMFailureTransition xmi:id="_FASICFailure_FASICShortage_QUMFailureTransition" base_Transition="_FASICFailure_FASICShortage" rate="2 FIT"/>
  <QuantUM:QUMFailureTransition xmi:id="_FASICFailure_FASICStuckHigh_QUMFailureTransition" base_Transition="_FASICFailure_FASICStuckHigh" rate="100 FIT"/>
  <QuantUM:QUMFailureTransition xmi:id="_FASICFailure_FASICStuckLow_QUMFailureTransition" base_Transition="_FASICFailure_FASICStuckLow" rate="100 FIT"/>
</xmi:XMI>
