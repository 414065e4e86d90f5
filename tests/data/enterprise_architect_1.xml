<?xml version="1.0" encoding="windows-1252"?>
<XMI xmi.version="1.1" xmlns:UML="omg.org/UML1.3">
  <XMI.header><XMI.documentation><XMI.exporter>Enterprise Architect</XMI.exporter></XMI.documentation></XMI.header>
  <XMI.content>
    <UML:Model name="EA Model" xmi.id="MX_1">
      <UML:Namespace.ownedElement>
        <UML:Package name="rack" xmi.id="EAPK_1">
          <UML:Namespace.ownedElement>
            <UML:Class name="Rack" xmi.id="EAID_rack">
              <UML:ModelElement.stereotype><UML:Stereotype name="QUMComponent"/></UML:ModelElement.stereotype>
            </UML:Class>
            <UML:Class name="Fan" xmi.id="EAID_fan">
              <UML:ModelElement.taggedValue><UML:TaggedValue tag="stereotype" value="QUMComponent"/></UML:ModelElement.taggedValue>
              <UML:Classifier.feature>
                <UML:Attribute name="on">
                  <UML:Attribute.initialValue><UML:Expression body="true"/></UML:Attribute.initialValue>
                  <UML:ModelElement.taggedValue><UML:TaggedValue tag="type" value="boolean"/></UML:ModelElement.taggedValue>
                </UML:Attribute>
              </UML:Classifier.feature>
            </UML:Class>
            <UML:Association xmi.id="EAID_holds">
              <UML:Association.connection>
                <UML:AssociationEnd name="fan" multiplicity="2" aggregation="none" isNavigable="false" type="EAID_fan"/>
                <UML:AssociationEnd aggregation="composite" isNavigable="true" type="EAID_rack"/>
              </UML:Association.connection>
            </UML:Association>
            <UML:ActivityModel xmi.id="EAID_model" context="EAPK_1" name="ActivityModel">
              <UML:StateMachine.transitions>
                <UML:Transition xmi.id="EAID_t0" source="EAID_start" target="EAID_turning"/>
                <UML:Transition xmi.id="EAID_t1" name="seize" source="EAID_turning" target="EAID_seized">
                  <UML:ModelElement.stereotype><UML:Stereotype name="QUMAbstractFailureTransition"/></UML:ModelElement.stereotype>
                  <UML:ModelElement.taggedValue>
                    <UML:TaggedValue tag="privatedata2" value="on"/>
                    <UML:TaggedValue tag="privatedata3" value="on = false"/>
                  </UML:ModelElement.taggedValue>
                </UML:Transition>
              </UML:StateMachine.transitions>
              <UML:StateMachine.top>
                <UML:CompositeState xmi.id="EAID_top" name="{top}">
                  <UML:CompositeState.substate>
                    <UML:PseudoState name="Initial" xmi.id="EAID_start">
                      <UML:ModelElement.taggedValue>
                        <UML:TaggedValue tag="ea_ntype" value="3"/><UML:TaggedValue tag="owner" value="EAID_fan"/>
                      </UML:ModelElement.taggedValue>
                    </UML:PseudoState>
                    <UML:SimpleState name="Turning" xmi.id="EAID_turning">
                      <UML:ModelElement.taggedValue><UML:TaggedValue tag="owner" value="EAID_fan"/></UML:ModelElement.taggedValue>
                    </UML:SimpleState>
                    <UML:SimpleState name="Seized" xmi.id="EAID_seized">
                      <UML:ModelElement.taggedValue><UML:TaggedValue tag="owner" value="EAID_fan"/></UML:ModelElement.taggedValue>
                    </UML:SimpleState>
                  </UML:CompositeState.substate>
                </UML:CompositeState>
              </UML:StateMachine.top>
            </UML:ActivityModel>
          </UML:Namespace.ownedElement>
        </UML:Package>
      </UML:Namespace.ownedElement>
    </UML:Model>
    <UML:TaggedValue tag="rates" xmi.id="EAID_v" value="seize=0.1#NOTES#from the data sheet" modelElement="EAID_fan"/>
  </XMI.content>
</XMI>
