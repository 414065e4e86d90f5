<?xml version='1.0' encoding='windows-1252'?>
<xmi:XMI xmlns:xmi="http://schema.omg.org/spec/XMI/2.1" xmlns:uml="http://schema.omg.org/spec/UML/2.1" xmlns:QuantUM="http://www.sparxsystems.com/profiles/QuantUM/1.0" xmi:version="2.1">
	<xmi:Documentation exporter="Enterprise Architect" exporterVersion="6.5"/>
	<uml:Model xmi:type="uml:Model" name="EA_Model">
		<packagedElement xmi:type="uml:Package" xmi:id="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" name="airbag">
			<packagedElement xmi:type="uml:Class" xmi:id="EAID_CA85DAF7_7A87_02EE_BDA5_9F64428B2985" name="MainSensor">
				<ownedAttribute xmi:type="uml:Property" xmi:id="EAID_7E6BE258_F4D3_D455_2C5C_F808AE4B9441" name="acceleration">
					<type xmi:idref="EAJava_int"/>
					<defaultValue xmi:type="uml:LiteralString" xmi:id="EAID_F2CF43C9_EDF8_175C_71A8_55E269913F46" value="0"/>
				</ownedAttribute>
				<ownedBehavior xmi:type="uml:StateMachine" xmi:id="EAID_2133A759_55EE_B49F_DC18_EEFFC6C20EA1" name="MainSensorNormal">
					<region xmi:type="uml:Region" xmi:id="EAID_68AD76F7_099D_FC86_8EB5_0CCE0A169769">
						<subvertex xmi:type="uml:State" xmi:id="EAID_B1D9541F_DA2D_F749_0FB2_F37DD26D9F3E" name="Measuring">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_6AB2B800_9BCD_FB06_69AA_A5509084F133" name="acceleration = 0;"/>
						</subvertex>
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_398F5F8B_73D7_18D1_F696_362FBB4C7E4B" kind="initial"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_EC2120E2_AC0F_1608_2981_49649AAEE00C" source="EAID_398F5F8B_73D7_18D1_F696_362FBB4C7E4B" target="EAID_B1D9541F_DA2D_F749_0FB2_F37DD26D9F3E" kind="local"/>
					</region>
				</ownedBehavior>
			</packagedElement>
			<packagedElement xmi:type="uml:Class" xmi:id="EAID_6D8E59C3_EBA8_5980_2312_09911E699FA3" name="SafetySensor">
				<ownedAttribute xmi:type="uml:Property" xmi:id="EAID_90C757C4_8C1B_0AFB_D47B_9484D3C745BF" name="acceleration">
					<type xmi:idref="EAJava_int"/>
					<defaultValue xmi:type="uml:LiteralString" xmi:id="EAID_8AAF62AF_D9E8_AD7D_BF6D_69828B5ECC02" value="0"/>
				</ownedAttribute>
				<ownedBehavior xmi:type="uml:StateMachine" xmi:id="EAID_1B0F8C90_FCF5_EBCE_A0C4_B78993EBFEBB" name="SafetySensorNormal">
					<region xmi:type="uml:Region" xmi:id="EAID_9771F047_A104_7DC8_00F1_EB9A95839CF1">
						<subvertex xmi:type="uml:State" xmi:id="EAID_DAF1088A_E9FD_F026_FC61_FD6E32A7662B" name="Measuring">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_4AF55306_2B7B_AF55_34BC_D13B7E6CF3F5" name="acceleration = 0;"/>
						</subvertex>
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_C9569B0F_E809_92FB_B183_06E90F9A04F3" kind="initial"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_BD198C09_F539_2AED_6491_FA02C56D04C9" source="EAID_C9569B0F_E809_92FB_B183_06E90F9A04F3" target="EAID_DAF1088A_E9FD_F026_FC61_FD6E32A7662B" kind="local"/>
					</region>
				</ownedBehavior>
			</packagedElement>
			<packagedElement xmi:type="uml:Class" xmi:id="EAID_CA792365_1215_DA41_21D8_66E869C1B570" name="MicroController">
				<ownedAttribute xmi:type="uml:Property" xmi:id="EAID_EAC1BC6F_ADD3_1D67_F12E_2983C385660E" name="criticalCount">
					<type xmi:idref="EAJava_int"/>
					<defaultValue xmi:type="uml:LiteralString" xmi:id="EAID_A7F66C9B_646C_ED66_079F_525DA037050A" value="0"/>
				</ownedAttribute>
				<ownedBehavior xmi:type="uml:StateMachine" xmi:id="EAID_7D6830BD_AA07_11B8_0138_6A4C61D482EB" name="MicroControllerNormal">
					<region xmi:type="uml:Region" xmi:id="EAID_6B77CCD2_F88E_783F_25EA_24FB570BC06C">
						<subvertex xmi:type="uml:State" xmi:id="EAID_79A531AD_1D83_224E_F12F_61ED2C17D526" name="Idle"/>
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_EE0744A5_7F43_459E_512E_866A8216F817" kind="initial"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_73F10B34_0421_4EF2_C76C_3202CC1E7003" source="EAID_EE0744A5_7F43_459E_512E_866A8216F817" target="EAID_79A531AD_1D83_224E_F12F_61ED2C17D526" kind="local"/>
						<subvertex xmi:type="uml:State" xmi:id="EAID_D2B36B59_28EE_0F84_B3A9_D825F8D250C6" name="Evaluating"/>
						<subvertex xmi:type="uml:State" xmi:id="EAID_6EEB2A92_8282_17D8_DD56_CFA0A2FA8492" name="Crash">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_25AA1D50_ACBE_634E_1F3A_93BF0E358FFF" name="FASIC.armFASIC(); FET.enableFET(); FASIC.fireFASIC();"/>
						</subvertex>
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_4DDE191D_4123_1E7D_62D8_9E1FD5072100" name="decide" kind="choice"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_53D7CCC6_BF21_E491_EBB8_F79D32BC7DD8" name="sample" source="EAID_79A531AD_1D83_224E_F12F_61ED2C17D526" target="EAID_D2B36B59_28EE_0F84_B3A9_D825F8D250C6" kind="local"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_39A06692_2C0D_8E3A_CCFC_0A551074085A" name="evaluate" source="EAID_D2B36B59_28EE_0F84_B3A9_D825F8D250C6" target="EAID_4DDE191D_4123_1E7D_62D8_9E1FD5072100" kind="local">
							<effect xmi:type="uml:OpaqueBehavior" xmi:id="EAID_D198AD41_C0D2_ADCB_9877_AAE979DF0692" body="if (MainSensor.acceleration &gt; 3 &amp;&amp; SafetySensor.acceleration &gt; 3) criticalCount++; else criticalCount = 0;"/>
						</transition>
						<transition xmi:type="uml:Transition" xmi:id="EAID_0B0B9F0E_2091_DF91_9565_32FDF3AB45CA" source="EAID_4DDE191D_4123_1E7D_62D8_9E1FD5072100" target="EAID_6EEB2A92_8282_17D8_DD56_CFA0A2FA8492" kind="local">
							<guard xmi:type="uml:Constraint" xmi:id="EAID_95A46790_2080_8C2F_1BFA_BCFBD0600919">
								<specification xmi:type="uml:OpaqueExpression" xmi:id="EAID_94CB4B46_9CD2_C9C6_3F0C_5134DE99B2F9" body="criticalCount == 3"/>
							</guard>
						</transition>
						<transition xmi:type="uml:Transition" xmi:id="EAID_D7881C6E_9A97_17F0_C30C_1209ADD573D8" source="EAID_4DDE191D_4123_1E7D_62D8_9E1FD5072100" target="EAID_79A531AD_1D83_224E_F12F_61ED2C17D526" kind="local">
							<guard xmi:type="uml:Constraint" xmi:id="EAID_F268A885_F00D_C250_196B_6462D82E2E99">
								<specification xmi:type="uml:OpaqueExpression" xmi:id="EAID_70CE8362_E877_0202_5076_8CB3CC4AA3C2" body="else"/>
							</guard>
						</transition>
					</region>
				</ownedBehavior>
				<ownedBehavior xmi:type="uml:StateMachine" xmi:id="EAID_501AB9E3_7E18_F67B_CBB1_A48545681042" name="MicroControllerFailure">
					<region xmi:type="uml:Region" xmi:id="EAID_A66B0588_421E_D049_C5A4_6D254DA86D26">
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_DF01556C_4221_57C8_2AC5_3B499CC3F462" name="fetOn" kind="choice"/>
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_F2EB7767_865C_C23E_CFE6_C0CF361B390B" kind="initial"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_1D0F82B5_86E6_0F8E_8EF9_50DA9CDC10F2" name="MicroControllerFailure" source="EAID_F2EB7767_865C_C23E_CFE6_C0CF361B390B" target="EAID_DF01556C_4221_57C8_2AC5_3B499CC3F462" kind="local"/>
						<subvertex xmi:type="uml:State" xmi:id="EAID_7F451DF2_CA1A_65AB_0123_1E29726A922A" name="Enabling"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_7CA19F1D_AAEA_EE9B_607D_51E28A457611" source="EAID_DF01556C_4221_57C8_2AC5_3B499CC3F462" target="EAID_7F451DF2_CA1A_65AB_0123_1E29726A922A" kind="local">
							<guard xmi:type="uml:Constraint" xmi:id="EAID_F1F6364C_9962_C75E_976C_12629489AFCC">
								<specification xmi:type="uml:OpaqueExpression" xmi:id="EAID_56B9AF93_B66E_E2B7_A0CD_5D5DC272BDCF" body="!FET.fetEnabled"/>
							</guard>
						</transition>
						<subvertex xmi:type="uml:State" xmi:id="EAID_A7D0C0A3_2E74_8E2F_0845_94A0A17169CB" name="Arming"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_B5EC3C51_1289_3DB9_5751_A082E696F274" source="EAID_DF01556C_4221_57C8_2AC5_3B499CC3F462" target="EAID_A7D0C0A3_2E74_8E2F_0845_94A0A17169CB" kind="local">
							<guard xmi:type="uml:Constraint" xmi:id="EAID_2F5B0437_C786_4039_B183_BE7B757659D8">
								<specification xmi:type="uml:OpaqueExpression" xmi:id="EAID_388504FE_7202_57A1_8F92_AC93A48751F2" body="else"/>
							</guard>
						</transition>
						<transition xmi:type="uml:Transition" xmi:id="EAID_2B47E14A_8FF2_D686_2696_EFC4EAD4514F" name="enableFET" source="EAID_7F451DF2_CA1A_65AB_0123_1E29726A922A" target="EAID_A7D0C0A3_2E74_8E2F_0845_94A0A17169CB" kind="local">
							<effect xmi:type="uml:OpaqueBehavior" xmi:id="EAID_76E72AD4_2B62_838B_4C72_AD1DB41F9454" body="FET.enableFET();"/>
						</transition>
						<subvertex xmi:type="uml:State" xmi:id="EAID_09CCB6DF_7E69_EEBC_CB8C_9212EBF92CB9" name="Firing"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_F2A44E36_8BE5_3EE8_A8DB_972144FC1678" name="armFASIC" source="EAID_A7D0C0A3_2E74_8E2F_0845_94A0A17169CB" target="EAID_09CCB6DF_7E69_EEBC_CB8C_9212EBF92CB9" kind="local">
							<effect xmi:type="uml:OpaqueBehavior" xmi:id="EAID_AC4E5095_93B3_AF8A_1467_ACAAA3CA8858" body="FASIC.armFASIC();"/>
						</transition>
						<subvertex xmi:type="uml:State" xmi:id="EAID_E62083FB_51EB_E91D_8397_40A334F8FFBA" name="Halted"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_23277CCF_117B_FB6D_63F6_E36210FCE248" name="fireFASIC" source="EAID_09CCB6DF_7E69_EEBC_CB8C_9212EBF92CB9" target="EAID_E62083FB_51EB_E91D_8397_40A334F8FFBA" kind="local">
							<effect xmi:type="uml:OpaqueBehavior" xmi:id="EAID_217546C9_7907_9E0B_EA5D_F3D318B23819" body="FASIC.fireFASIC();"/>
						</transition>
					</region>
				</ownedBehavior>
				<ownedAttribute xmi:type="uml:Property" xmi:id="EAID_0502FE99_B56C_3920_D50A_763B0CE5095A" name="mainSensor" association="EAID_16871467_4058_AFA6_ECCF_E53A18D2710B">
					<type xmi:idref="EAID_CA85DAF7_7A87_02EE_BDA5_9F64428B2985"/>
				</ownedAttribute>
				<ownedAttribute xmi:type="uml:Property" xmi:id="EAID_7F89C04D_18BD_7537_6EB0_50BEC7E7C33F" name="safetySensor" association="EAID_55445ACC_B20A_F167_BBA4_05E73CF66C13">
					<type xmi:idref="EAID_6D8E59C3_EBA8_5980_2312_09911E699FA3"/>
				</ownedAttribute>
				<ownedAttribute xmi:type="uml:Property" xmi:id="EAID_99C671EA_16B6_3D61_A44A_D3B1FE73AB9A" name="fet" association="EAID_CF69D4CE_E64E_E6DF_52F9_08D158F5861B">
					<type xmi:idref="EAID_5E736123_C333_2F57_E9A9_BEEFEC368EDA"/>
				</ownedAttribute>
				<ownedAttribute xmi:type="uml:Property" xmi:id="EAID_3199214F_883A_D2D8_CF36_059C7DAAA752" name="fasic" association="EAID_2FD12385_2A17_D2B1_2B77_57E57A24B928">
					<type xmi:idref="EAID_6D400ADE_41F6_DFA1_E810_81E7EA6E8E27"/>
				</ownedAttribute>
			</packagedElement>
			<packagedElement xmi:type="uml:Class" xmi:id="EAID_5E736123_C333_2F57_E9A9_BEEFEC368EDA" name="FET">
				<ownedAttribute xmi:type="uml:Property" xmi:id="EAID_9C0D822A_ACC0_3686_6013_CB22C07897B6" name="fetEnabled">
					<type xmi:idref="EAJava_boolean"/>
					<defaultValue xmi:type="uml:LiteralString" xmi:id="EAID_F0C1CCB8_6EEB_71BB_BD5E_459CF6900534" value="false"/>
				</ownedAttribute>
				<ownedBehavior xmi:type="uml:StateMachine" xmi:id="EAID_3005617F_BA31_C9D5_49B6_12AE2827A3CC" name="FETNormal">
					<region xmi:type="uml:Region" xmi:id="EAID_7205BE8B_1953_EB50_932B_2CC0B761953F">
						<subvertex xmi:type="uml:State" xmi:id="EAID_244C4227_3E02_13BE_18B1_0F4EBAC1ECEB" name="Disabled">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_51A02E2B_CF33_B319_D89C_686B5AAF5905" name="fetEnabled = false;"/>
						</subvertex>
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_35333C6A_90FC_56DA_E636_3B106BDDCF0B" kind="initial"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_159A49B4_55EC_65C8_2FD2_3F73C303CA62" source="EAID_35333C6A_90FC_56DA_E636_3B106BDDCF0B" target="EAID_244C4227_3E02_13BE_18B1_0F4EBAC1ECEB" kind="local"/>
						<subvertex xmi:type="uml:State" xmi:id="EAID_43798135_1A77_70E3_F34F_556D6D1DAC46" name="Enabled">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_3E09A658_E448_1248_AD63_9B0A8916BDF9" name="fetEnabled = true;"/>
						</subvertex>
						<transition xmi:type="uml:Transition" xmi:id="EAID_A5BB9DF2_BB71_0C07_C6FA_6AD42D4BEEE0" source="EAID_244C4227_3E02_13BE_18B1_0F4EBAC1ECEB" target="EAID_43798135_1A77_70E3_F34F_556D6D1DAC46" kind="local">
							<trigger xmi:idref="EAID_668C01EC_7092_5AEF_4E18_73D692909715"/>
						</transition>
						<transition xmi:type="uml:Transition" xmi:id="EAID_EEE562EE_4313_6C42_C827_80193A16AAC2" source="EAID_43798135_1A77_70E3_F34F_556D6D1DAC46" target="EAID_244C4227_3E02_13BE_18B1_0F4EBAC1ECEB" kind="local">
							<trigger xmi:idref="EAID_902FF676_202A_4569_ACB8_05CD86FBB0E3"/>
						</transition>
					</region>
					<nestedClassifier xmi:type="uml:Trigger" xmi:id="EAID_668C01EC_7092_5AEF_4E18_73D692909715" name="enableFET">
						<event xmi:type="uml:CallEvent" xmi:id="EAID_0CDBA9EE_B028_2D78_2A9B_0BD63C11FA18" operation="EAID_AE3FED95_704E_F0F7_7AAD_0704E30C266E"/>
					</nestedClassifier>
					<nestedClassifier xmi:type="uml:Trigger" xmi:id="EAID_902FF676_202A_4569_ACB8_05CD86FBB0E3" name="enableFET">
						<event xmi:type="uml:CallEvent" xmi:id="EAID_3864B9A2_B5CD_678A_4A5C_4C938B0419D3" operation="EAID_AE3FED95_704E_F0F7_7AAD_0704E30C266E"/>
					</nestedClassifier>
				</ownedBehavior>
				<ownedOperation xmi:type="uml:Operation" xmi:id="EAID_AE3FED95_704E_F0F7_7AAD_0704E30C266E" name="enableFET"/>
				<ownedBehavior xmi:type="uml:StateMachine" xmi:id="EAID_F390734A_97D0_CDE9_1841_02470F4B2229" name="FETFailure">
					<region xmi:type="uml:Region" xmi:id="EAID_0687B7C6_7826_F560_9831_960B6863EA15">
						<subvertex xmi:type="uml:State" xmi:id="EAID_42FD9C27_BBA6_660C_E41F_B8B90148CD82" name="StuckHigh">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_BFBB0F57_FE33_9241_FCDB_B458985E468D" name="fetEnabled = true;"/>
						</subvertex>
						<subvertex xmi:type="uml:State" xmi:id="EAID_0821A953_23A0_1B58_D37A_1EA6700F65EA" name="StuckLow">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_186AED2B_A718_A136_40E9_61FA82E5316B" name="fetEnabled = false;"/>
						</subvertex>
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_1DA6229C_3E3F_90E2_D68C_333AEF726841" name="mode" kind="junction"/>
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_5B549B13_EDA6_A3C8_19B3_BC711538A17F" kind="initial"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_0DD00B6B_EF02_381D_E950_48F23C705664" source="EAID_5B549B13_EDA6_A3C8_19B3_BC711538A17F" target="EAID_1DA6229C_3E3F_90E2_D68C_333AEF726841" kind="local"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_9DC44BA7_AD37_77BA_0679_923DA72D6466" name="FETStuckHigh" source="EAID_1DA6229C_3E3F_90E2_D68C_333AEF726841" target="EAID_42FD9C27_BBA6_660C_E41F_B8B90148CD82" kind="local"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_70760218_98A0_031F_1134_F826380AE159" name="FETStuckLow" source="EAID_1DA6229C_3E3F_90E2_D68C_333AEF726841" target="EAID_0821A953_23A0_1B58_D37A_1EA6700F65EA" kind="local"/>
					</region>
				</ownedBehavior>
			</packagedElement>
			<packagedElement xmi:type="uml:Class" xmi:id="EAID_6D400ADE_41F6_DFA1_E810_81E7EA6E8E27" name="FASIC">
				<ownedAttribute xmi:type="uml:Property" xmi:id="EAID_B26BE5F0_253B_A219_4176_19F7948AABF4" name="fasicArmed">
					<type xmi:idref="EAJava_boolean"/>
					<defaultValue xmi:type="uml:LiteralString" xmi:id="EAID_9D576A5F_C897_F385_923D_161B7DEE7201" value="false"/>
				</ownedAttribute>
				<ownedAttribute xmi:type="uml:Property" xmi:id="EAID_4D09ED23_4FC2_2C29_838E_F1C3B9BB87C7" name="fasicFired">
					<type xmi:idref="EAJava_boolean"/>
					<defaultValue xmi:type="uml:LiteralString" xmi:id="EAID_414ED35E_CD8F_3296_2D16_5A6C4BDAE02E" value="false"/>
				</ownedAttribute>
				<ownedBehavior xmi:type="uml:StateMachine" xmi:id="EAID_A28B5CBC_04C4_4FD4_6816_6515B3ACD32C" name="FASICNormal">
					<region xmi:type="uml:Region" xmi:id="EAID_FA82E668_FF41_FBDB_F471_D062BAB25B22">
						<subvertex xmi:type="uml:State" xmi:id="EAID_65AEDBF1_E34D_EE8B_35B7_862D1F0AFB87" name="Idle"/>
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_D3BF1C64_DEB3_DD0C_E558_50C1663A4A55" kind="initial"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_B2AC45D2_501F_B06A_FEEA_7C034D623423" source="EAID_D3BF1C64_DEB3_DD0C_E558_50C1663A4A55" target="EAID_65AEDBF1_E34D_EE8B_35B7_862D1F0AFB87" kind="local"/>
						<subvertex xmi:type="uml:State" xmi:id="EAID_8ED0B717_F106_6384_D6B9_6C4AA3A44589" name="Armed">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_5ADA598C_83D9_2EC1_0B4E_D950B37A32D6" name="fasicArmed = true;"/>
						</subvertex>
						<subvertex xmi:type="uml:State" xmi:id="EAID_715D808B_6C5B_7E8A_3712_006670B218DC" name="Fired">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_A8F41EF2_2748_C3DF_12DA_DB5B7DD621D5" name="fasicFired = true;"/>
						</subvertex>
						<transition xmi:type="uml:Transition" xmi:id="EAID_77F003C5_2C21_C09C_7D21_1C61C50E9BE7" source="EAID_65AEDBF1_E34D_EE8B_35B7_862D1F0AFB87" target="EAID_8ED0B717_F106_6384_D6B9_6C4AA3A44589" kind="local">
							<trigger xmi:idref="EAID_2939ED55_1CA7_ACAB_34F3_328FA8C83EA3"/>
						</transition>
						<transition xmi:type="uml:Transition" xmi:id="EAID_F775925C_B82D_62F3_BBD3_FB27EE42DB0C" source="EAID_8ED0B717_F106_6384_D6B9_6C4AA3A44589" target="EAID_715D808B_6C5B_7E8A_3712_006670B218DC" kind="local">
							<guard xmi:type="uml:Constraint" xmi:id="EAID_1E983902_FC01_07D6_A9A7_A468DF0BA3FE">
								<specification xmi:type="uml:OpaqueExpression" xmi:id="EAID_379CFB80_64E5_8D47_43CC_4A49837BA343" body="FET.fetEnabled"/>
							</guard>
							<trigger xmi:idref="EAID_CEC65DB7_ED2D_64C6_CEF7_C593D31BAA14"/>
						</transition>
					</region>
					<nestedClassifier xmi:type="uml:Trigger" xmi:id="EAID_2939ED55_1CA7_ACAB_34F3_328FA8C83EA3" name="armFASIC">
						<event xmi:type="uml:CallEvent" xmi:id="EAID_EFEDAE23_9CC6_4CA5_3E86_4B51E3333210" operation="EAID_ACCB8F49_88FE_75FB_CC3A_9813DFA332B0"/>
					</nestedClassifier>
					<nestedClassifier xmi:type="uml:Trigger" xmi:id="EAID_CEC65DB7_ED2D_64C6_CEF7_C593D31BAA14" name="fireFASIC">
						<event xmi:type="uml:CallEvent" xmi:id="EAID_393E0F86_3CF2_0A91_216C_F37071792570" operation="EAID_DCAD3745_9767_EC06_49B5_58300F565197"/>
					</nestedClassifier>
				</ownedBehavior>
				<ownedOperation xmi:type="uml:Operation" xmi:id="EAID_ACCB8F49_88FE_75FB_CC3A_9813DFA332B0" name="armFASIC"/>
				<ownedOperation xmi:type="uml:Operation" xmi:id="EAID_DCAD3745_9767_EC06_49B5_58300F565197" name="fireFASIC"/>
				<ownedBehavior xmi:type="uml:StateMachine" xmi:id="EAID_41CF72A7_CB79_0237_EFE6_49EC72DB23D0" name="FASICFailure">
					<region xmi:type="uml:Region" xmi:id="EAID_749637F9_5464_A9EC_81E6_3D63F4879FE2">
						<subvertex xmi:type="uml:State" xmi:id="EAID_31986EB9_FDF2_2493_17DB_1825DF8C9E1D" name="Shortage">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_4ED96357_E91E_E736_4ECE_8315F64EE3DA" name="fasicFired = true;"/>
						</subvertex>
						<subvertex xmi:type="uml:State" xmi:id="EAID_7E52C387_F6F1_F048_CC8B_9BC27A9339FF" name="StuckHigh">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_9036D7F5_7E54_F54E_A61F_126417FD0D44" name="fasicFired = true;"/>
						</subvertex>
						<subvertex xmi:type="uml:State" xmi:id="EAID_6FC3E50D_CCCD_4D75_3137_CFF3F2E957A0" name="StuckLow">
							<entry xmi:type="uml:OpaqueBehavior" xmi:id="EAID_DF3EFB76_51DF_B909_72CE_E2DEE4CD9EAA" name="fasicFired = false;"/>
						</subvertex>
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_CB225C3C_8434_07F8_335A_3831D489BD32" name="mode" kind="junction"/>
						<subvertex xmi:type="uml:Pseudostate" xmi:id="EAID_32EFEF52_E3F6_8B63_D3E0_C1FF72AE0654" kind="initial"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_209818CA_80BF_2ED8_BD62_D94B6FCA2A7A" source="EAID_32EFEF52_E3F6_8B63_D3E0_C1FF72AE0654" target="EAID_CB225C3C_8434_07F8_335A_3831D489BD32" kind="local"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_81BB7554_F14F_2657_0E3E_E0BCC29A5A6E" name="FASICShortage" source="EAID_CB225C3C_8434_07F8_335A_3831D489BD32" target="EAID_31986EB9_FDF2_2493_17DB_1825DF8C9E1D" kind="local"/>
						<transition xmi:type="uml:Transition" xmi:id="EAID_017CCC4C_8BF0_8DE1_60D9_A167EDE33C8C" name="FASICStuckHigh" source="EAID_CB225C3C_8434_07F8_335A_3831D489BD32" target="EAID_7E52C387_F6F1_F048_CC8B_9BC27A9339FF" kind="local">
							<guard xmi:type="uml:Constraint" xmi:id="EAID_75886C3B_A061_3EFC_F9C9_2930CBA919E7">
								<specification xmi:type="uml:OpaqueExpression" xmi:id="EAID_0E4E411C_3F1A_809D_105B_54486D303F10" body="FET.fetEnabled"/>
							</guard>
						</transition>
						<transition xmi:type="uml:Transition" xmi:id="EAID_65D1DD33_CA32_C51A_96C3_EA373D103714" name="FASICStuckLow" source="EAID_CB225C3C_8434_07F8_335A_3831D489BD32" target="EAID_6FC3E50D_CCCD_4D75_3137_CFF3F2E957A0" kind="local"/>
					</region>
				</ownedBehavior>
			</packagedElement>
			<packagedElement xmi:type="uml:Association" xmi:id="EAID_16871467_4058_AFA6_ECCF_E53A18D2710B">
				<memberEnd xmi:idref="EAID_0502FE99_B56C_3920_D50A_763B0CE5095A"/>
				<memberEnd xmi:idref="EAID_CD2C3850_32D0_D0F4_E499_E3D68879DECE"/>
				<ownedEnd xmi:type="uml:Property" xmi:id="EAID_CD2C3850_32D0_D0F4_E499_E3D68879DECE" association="EAID_16871467_4058_AFA6_ECCF_E53A18D2710B">
					<type xmi:idref="EAID_CA792365_1215_DA41_21D8_66E869C1B570"/>
				</ownedEnd>
			</packagedElement>
			<packagedElement xmi:type="uml:Association" xmi:id="EAID_55445ACC_B20A_F167_BBA4_05E73CF66C13">
				<memberEnd xmi:idref="EAID_7F89C04D_18BD_7537_6EB0_50BEC7E7C33F"/>
				<memberEnd xmi:idref="EAID_B58996CA_5DB5_CCD6_BEC8_2A7C479D35E5"/>
				<ownedEnd xmi:type="uml:Property" xmi:id="EAID_B58996CA_5DB5_CCD6_BEC8_2A7C479D35E5" association="EAID_55445ACC_B20A_F167_BBA4_05E73CF66C13">
					<type xmi:idref="EAID_CA792365_1215_DA41_21D8_66E869C1B570"/>
				</ownedEnd>
			</packagedElement>
			<packagedElement xmi:type="uml:Association" xmi:id="EAID_CF69D4CE_E64E_E6DF_52F9_08D158F5861B">
				<memberEnd xmi:idref="EAID_99C671EA_16B6_3D61_A44A_D3B1FE73AB9A"/>
				<memberEnd xmi:idref="EAID_D5389C01_989E_3934_7E7C_83144E48D681"/>
				<ownedEnd xmi:type="uml:Property" xmi:id="EAID_D5389C01_989E_3934_7E7C_83144E48D681" association="EAID_CF69D4CE_E64E_E6DF_52F9_08D158F5861B">
					<type xmi:idref="EAID_CA792365_1215_DA41_21D8_66E869C1B570"/>
				</ownedEnd>
			</packagedElement>
			<packagedElement xmi:type="uml:Association" xmi:id="EAID_2FD12385_2A17_D2B1_2B77_57E57A24B928">
				<memberEnd xmi:idref="EAID_3199214F_883A_D2D8_CF36_059C7DAAA752"/>
				<memberEnd xmi:idref="EAID_E42316BB_DE39_1BEC_D049_14D602729CC4"/>
				<ownedEnd xmi:type="uml:Property" xmi:id="EAID_E42316BB_DE39_1BEC_D049_14D602729CC4" association="EAID_2FD12385_2A17_D2B1_2B77_57E57A24B928">
					<type xmi:idref="EAID_CA792365_1215_DA41_21D8_66E869C1B570"/>
				</ownedEnd>
			</packagedElement>
		</packagedElement>
		<QuantUM:QUMAnalysis base_Package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207"/>
		<QuantUM:QUMComponent base_Class="EAID_CA85DAF7_7A87_02EE_BDA5_9F64428B2985"/>
		<QuantUM:QUMAttributeRange base_Attribute="EAID_7E6BE258_F4D3_D455_2C5C_F808AE4B9441"/>
		<QuantUM:QUMComponent base_Class="EAID_6D8E59C3_EBA8_5980_2312_09911E699FA3"/>
		<QuantUM:QUMAttributeRange base_Attribute="EAID_90C757C4_8C1B_0AFB_D47B_9484D3C745BF"/>
		<QuantUM:QUMComponent base_Class="EAID_CA792365_1215_DA41_21D8_66E869C1B570"/>
		<QuantUM:QUMAttributeRange base_Attribute="EAID_EAC1BC6F_ADD3_1D67_F12E_2983C385660E"/>
		<QuantUM:QUMStochasticTransition base_Transition="EAID_53D7CCC6_BF21_E491_EBB8_F79D32BC7DD8"/>
		<QuantUM:QUMStochasticTransition base_Transition="EAID_39A06692_2C0D_8E3A_CCFC_0A551074085A"/>
		<QuantUM:QUMAbstractFailureTransition base_Transition="EAID_1D0F82B5_86E6_0F8E_8EF9_50DA9CDC10F2"/>
		<QuantUM:QUMStochasticTransition base_Transition="EAID_2B47E14A_8FF2_D686_2696_EFC4EAD4514F"/>
		<QuantUM:QUMStochasticTransition base_Transition="EAID_F2A44E36_8BE5_3EE8_A8DB_972144FC1678"/>
		<QuantUM:QUMStochasticTransition base_Transition="EAID_23277CCF_117B_FB6D_63F6_E36210FCE248"/>
		<QuantUM:QUMComponent base_Class="EAID_5E736123_C333_2F57_E9A9_BEEFEC368EDA"/>
		<QuantUM:QUMFailureTransition base_Transition="EAID_9DC44BA7_AD37_77BA_0679_923DA72D6466"/>
		<QuantUM:QUMFailureTransition base_Transition="EAID_70760218_98A0_031F_1134_F826380AE159"/>
		<QuantUM:QUMComponent base_Class="EAID_6D400ADE_41F6_DFA1_E810_81E7EA6E8E27"/>
		<QuantUM:QUMStateConfiguration base_State="EAID_715D808B_6C5B_7E8A_3712_006670B218DC"/>
		<QuantUM:QUMStateConfiguration base_State="EAID_31986EB9_FDF2_2493_17DB_1825DF8C9E1D"/>
		<QuantUM:QUMStateConfiguration base_State="EAID_7E52C387_F6F1_F048_CC8B_9BC27A9339FF"/>
		<QuantUM:QUMFailureTransition base_Transition="EAID_81BB7554_F14F_2657_0E3E_E0BCC29A5A6E"/>
		<QuantUM:QUMFailureTransition base_Transition="EAID_017CCC4C_8BF0_8DE1_60D9_A167EDE33C8C"/>
		<QuantUM:QUMFailureTransition base_Transition="EAID_65D1DD33_CA32_C51A_96C3_EA373D103714"/>
	</uml:Model>
	<xmi:Extension extender="Enterprise Architect" extenderID="6.5">
		<elements>
			<element xmi:idref="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" xmi:type="uml:Package" name="airbag">
				<model ea_eleType="package"/>
				<properties sType="Package" nType="0" stereotype="QUMAnalysis"/>
				<tags>
					<tag xmi:id="EAID_1B6BFC7A_CE52_9EA5_2C04_764A926B3778" name="missionTime" value="10 h"/>
					<tag xmi:id="EAID_2E349C39_E806_3476_A9D6_4FAA685DBD3B" name="timeUnit"/>
					<tag xmi:id="EAID_E3356AE6_1E23_033B_4FE2_F1295EA0ADE8" name="step"/>
					<tag xmi:id="EAID_4C764374_E6D4_9CA4_0D8E_EFBC9760ADD6" name="events" value="all"/>
					<tag xmi:id="EAID_A3346F5D_44A4_F2A6_C5C9_9497EECB2901" name="semantics"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMAnalysis;FQName=QuantUM::QUMAnalysis;@ENDSTEREO;$DES;$ENDXREF;"/>
			</element>
			<element xmi:idref="EAID_CA85DAF7_7A87_02EE_BDA5_9F64428B2985" xmi:type="uml:Class" name="MainSensor">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="Class" nType="0" stereotype="QUMComponent"/>
				<tags>
					<tag xmi:id="EAID_8B1A6628_EFC3_2BA0_68D6_2EA7EA9E639B" name="rates"/>
					<tag xmi:id="EAID_998C13AF_031B_B875_2E55_750F8AE71A9D" name="normalBehavior"/>
					<tag xmi:id="EAID_AEA85E59_1047_45BA_3D27_E1636460891F" name="failurePatterns"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMComponent;FQName=QuantUM::QUMComponent;@ENDSTEREO;$DES;$ENDXREF;"/>
				<attributes>
					<attribute xmi:idref="EAID_7E6BE258_F4D3_D455_2C5C_F808AE4B9441" name="acceleration">
						<stereotype stereotype="QUMAttributeRange"/>
						<tags>
							<tag xmi:id="EAID_08788905_0E28_0245_9479_D85B37DC8807" name="lower" value="0"/>
							<tag xmi:id="EAID_231792D2_695B_3A68_532D_6608A6E5F8EE" name="upper" value="10"/>
						</tags>
						<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMAttributeRange;FQName=QuantUM::QUMAttributeRange;@ENDSTEREO;$DES;$ENDXREF;"/>
					</attribute>
				</attributes>
			</element>
			<element xmi:idref="EAID_2133A759_55EE_B49F_DC18_EEFFC6C20EA1" xmi:type="uml:StateMachine" name="MainSensorNormal">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="StateMachine" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_B1D9541F_DA2D_F749_0FB2_F37DD26D9F3E" xmi:type="uml:State" name="Measuring">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_6D8E59C3_EBA8_5980_2312_09911E699FA3" xmi:type="uml:Class" name="SafetySensor">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="Class" nType="0" stereotype="QUMComponent"/>
				<tags>
					<tag xmi:id="EAID_40C8D205_AC82_006C_90B6_2682EA1EC552" name="rates"/>
					<tag xmi:id="EAID_012FBE45_4E47_3325_DA9F_8DED325DFA93" name="normalBehavior"/>
					<tag xmi:id="EAID_CFAD5B71_8B91_C868_7727_322F6C56D471" name="failurePatterns"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMComponent;FQName=QuantUM::QUMComponent;@ENDSTEREO;$DES;$ENDXREF;"/>
				<attributes>
					<attribute xmi:idref="EAID_90C757C4_8C1B_0AFB_D47B_9484D3C745BF" name="acceleration">
						<stereotype stereotype="QUMAttributeRange"/>
						<tags>
							<tag xmi:id="EAID_EB4088DA_92A0_DA0A_CFC1_E045A9380510" name="lower" value="0"/>
							<tag xmi:id="EAID_AFC95D51_458C_6BC5_2817_3B5C4ED2D5F2" name="upper" value="10"/>
						</tags>
						<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMAttributeRange;FQName=QuantUM::QUMAttributeRange;@ENDSTEREO;$DES;$ENDXREF;"/>
					</attribute>
				</attributes>
			</element>
			<element xmi:idref="EAID_1B0F8C90_FCF5_EBCE_A0C4_B78993EBFEBB" xmi:type="uml:StateMachine" name="SafetySensorNormal">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="StateMachine" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_DAF1088A_E9FD_F026_FC61_FD6E32A7662B" xmi:type="uml:State" name="Measuring">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_CA792365_1215_DA41_21D8_66E869C1B570" xmi:type="uml:Class" name="MicroController">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="Class" nType="0" stereotype="QUMComponent"/>
				<tags>
					<tag xmi:id="EAID_04473A0A_94B4_E9A1_74FE_03686CACA8A5" name="rates" value="MicroControllerFailure=10 FIT"/>
					<tag xmi:id="EAID_F7F155DD_FE6E_0EDB_E790_01A3E5DF3704" name="normalBehavior"/>
					<tag xmi:id="EAID_508359A6_2EC4_069D_0D72_15421D39FC55" name="failurePatterns"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMComponent;FQName=QuantUM::QUMComponent;@ENDSTEREO;$DES;$ENDXREF;"/>
				<attributes>
					<attribute xmi:idref="EAID_EAC1BC6F_ADD3_1D67_F12E_2983C385660E" name="criticalCount">
						<stereotype stereotype="QUMAttributeRange"/>
						<tags>
							<tag xmi:id="EAID_AAF36B69_D19D_F1A0_6D36_92B5D15AEC58" name="lower" value="0"/>
							<tag xmi:id="EAID_39F57661_AFA7_5A5D_D48F_CBA5B7DAC506" name="upper" value="3"/>
						</tags>
						<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMAttributeRange;FQName=QuantUM::QUMAttributeRange;@ENDSTEREO;$DES;$ENDXREF;"/>
					</attribute>
				</attributes>
			</element>
			<element xmi:idref="EAID_7D6830BD_AA07_11B8_0138_6A4C61D482EB" xmi:type="uml:StateMachine" name="MicroControllerNormal">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="StateMachine" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_79A531AD_1D83_224E_F12F_61ED2C17D526" xmi:type="uml:State" name="Idle">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_D2B36B59_28EE_0F84_B3A9_D825F8D250C6" xmi:type="uml:State" name="Evaluating">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_6EEB2A92_8282_17D8_DD56_CFA0A2FA8492" xmi:type="uml:State" name="Crash">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_501AB9E3_7E18_F67B_CBB1_A48545681042" xmi:type="uml:StateMachine" name="MicroControllerFailure">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="StateMachine" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_7F451DF2_CA1A_65AB_0123_1E29726A922A" xmi:type="uml:State" name="Enabling">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_A7D0C0A3_2E74_8E2F_0845_94A0A17169CB" xmi:type="uml:State" name="Arming">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_09CCB6DF_7E69_EEBC_CB8C_9212EBF92CB9" xmi:type="uml:State" name="Firing">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_E62083FB_51EB_E91D_8397_40A334F8FFBA" xmi:type="uml:State" name="Halted">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_5E736123_C333_2F57_E9A9_BEEFEC368EDA" xmi:type="uml:Class" name="FET">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="Class" nType="0" stereotype="QUMComponent"/>
				<tags>
					<tag xmi:id="EAID_6577A44C_B1CC_F6BF_14BE_803E0F2ED62A" name="rates"/>
					<tag xmi:id="EAID_3F461236_AF4C_8567_B792_30BE749965CC" name="normalBehavior"/>
					<tag xmi:id="EAID_399E11A7_722A_89B5_175B_AE3F42D70507" name="failurePatterns"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMComponent;FQName=QuantUM::QUMComponent;@ENDSTEREO;$DES;$ENDXREF;"/>
				<attributes>
					<attribute xmi:idref="EAID_9C0D822A_ACC0_3686_6013_CB22C07897B6" name="fetEnabled">
						<stereotype/>
						<tags/>
					</attribute>
				</attributes>
			</element>
			<element xmi:idref="EAID_3005617F_BA31_C9D5_49B6_12AE2827A3CC" xmi:type="uml:StateMachine" name="FETNormal">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="StateMachine" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_244C4227_3E02_13BE_18B1_0F4EBAC1ECEB" xmi:type="uml:State" name="Disabled">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_43798135_1A77_70E3_F34F_556D6D1DAC46" xmi:type="uml:State" name="Enabled">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_F390734A_97D0_CDE9_1841_02470F4B2229" xmi:type="uml:StateMachine" name="FETFailure">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="StateMachine" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_42FD9C27_BBA6_660C_E41F_B8B90148CD82" xmi:type="uml:State" name="StuckHigh">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_0821A953_23A0_1B58_D37A_1EA6700F65EA" xmi:type="uml:State" name="StuckLow">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_6D400ADE_41F6_DFA1_E810_81E7EA6E8E27" xmi:type="uml:Class" name="FASIC">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="Class" nType="0" stereotype="QUMComponent"/>
				<tags>
					<tag xmi:id="EAID_FFF21159_8974_2DF1_31F3_40C350317D8B" name="rates"/>
					<tag xmi:id="EAID_B963DA02_AE2A_14B9_ABF7_814586A0068F" name="normalBehavior"/>
					<tag xmi:id="EAID_3B79DF52_1A77_05CD_3B72_A6E3BB4D78E2" name="failurePatterns"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMComponent;FQName=QuantUM::QUMComponent;@ENDSTEREO;$DES;$ENDXREF;"/>
				<attributes>
					<attribute xmi:idref="EAID_B26BE5F0_253B_A219_4176_19F7948AABF4" name="fasicArmed">
						<stereotype/>
						<tags/>
					</attribute>
					<attribute xmi:idref="EAID_4D09ED23_4FC2_2C29_838E_F1C3B9BB87C7" name="fasicFired">
						<stereotype/>
						<tags/>
					</attribute>
				</attributes>
			</element>
			<element xmi:idref="EAID_A28B5CBC_04C4_4FD4_6816_6515B3ACD32C" xmi:type="uml:StateMachine" name="FASICNormal">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="StateMachine" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_65AEDBF1_E34D_EE8B_35B7_862D1F0AFB87" xmi:type="uml:State" name="Idle">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_8ED0B717_F106_6384_D6B9_6C4AA3A44589" xmi:type="uml:State" name="Armed">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_715D808B_6C5B_7E8A_3712_006670B218DC" xmi:type="uml:State" name="Fired">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0" stereotype="QUMStateConfiguration"/>
				<tags>
					<tag xmi:id="EAID_EC116222_2EB3_076D_3E7D_AE3767F17B5E" name="name" value="inadvertent_deployment"/>
					<tag xmi:id="EAID_6589EEFC_067C_79BB_FFD6_CC552102AE54" name="operator"/>
					<tag xmi:id="EAID_D1A7920F_0C7D_483C_7BE6_53B47C8975B6" name="maxProbability"/>
					<tag xmi:id="EAID_7D73423B_7A2D_0884_A348_EAE49F81F9AB" name="cost"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMStateConfiguration;FQName=QuantUM::QUMStateConfiguration;@ENDSTEREO;$DES;$ENDXREF;"/>
			</element>
			<element xmi:idref="EAID_41CF72A7_CB79_0237_EFE6_49EC72DB23D0" xmi:type="uml:StateMachine" name="FASICFailure">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="StateMachine" nType="0"/>
				<tags/>
			</element>
			<element xmi:idref="EAID_31986EB9_FDF2_2493_17DB_1825DF8C9E1D" xmi:type="uml:State" name="Shortage">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0" stereotype="QUMStateConfiguration"/>
				<tags>
					<tag xmi:id="EAID_8A615F27_0011_53B9_BD6B_3E73AD649AB3" name="name" value="inadvertent_deployment"/>
					<tag xmi:id="EAID_289CB015_D5BC_00DF_0482_5AC38672FE20" name="operator"/>
					<tag xmi:id="EAID_7D7EE1A6_616A_6AAE_EF51_FE41D24E0FD4" name="maxProbability"/>
					<tag xmi:id="EAID_0D5D2498_F784_20D2_B4CB_04E2B6D27B97" name="cost"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMStateConfiguration;FQName=QuantUM::QUMStateConfiguration;@ENDSTEREO;$DES;$ENDXREF;"/>
			</element>
			<element xmi:idref="EAID_7E52C387_F6F1_F048_CC8B_9BC27A9339FF" xmi:type="uml:State" name="StuckHigh">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0" stereotype="QUMStateConfiguration"/>
				<tags>
					<tag xmi:id="EAID_A7FEBE29_6CDC_53A9_000E_08AC59124EB4" name="name" value="inadvertent_deployment"/>
					<tag xmi:id="EAID_1FC838AD_6779_D6A4_CD74_DDD563597E97" name="operator"/>
					<tag xmi:id="EAID_7BB7FEA2_C365_07BB_B412_899F42B58543" name="maxProbability"/>
					<tag xmi:id="EAID_E91237D0_0E82_70CF_2169_5621FC95CA8D" name="cost"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMStateConfiguration;FQName=QuantUM::QUMStateConfiguration;@ENDSTEREO;$DES;$ENDXREF;"/>
			</element>
			<element xmi:idref="EAID_6FC3E50D_CCCD_4D75_3137_CFF3F2E957A0" xmi:type="uml:State" name="StuckLow">
				<model package="EAPK_69DBEF87_B6F6_CFC4_DAD2_3FEF268DD207" ea_eleType="element"/>
				<properties sType="State" nType="0"/>
				<tags/>
			</element>
		</elements>
		<connectors>
			<connector xmi:idref="EAID_EC2120E2_AC0F_1608_2981_49649AAEE00C">
				<source xmi:idref="EAID_398F5F8B_73D7_18D1_F696_362FBB4C7E4B"/>
				<target xmi:idref="EAID_B1D9541F_DA2D_F749_0FB2_F37DD26D9F3E"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_BD198C09_F539_2AED_6491_FA02C56D04C9">
				<source xmi:idref="EAID_C9569B0F_E809_92FB_B183_06E90F9A04F3"/>
				<target xmi:idref="EAID_DAF1088A_E9FD_F026_FC61_FD6E32A7662B"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_73F10B34_0421_4EF2_C76C_3202CC1E7003">
				<source xmi:idref="EAID_EE0744A5_7F43_459E_512E_866A8216F817"/>
				<target xmi:idref="EAID_79A531AD_1D83_224E_F12F_61ED2C17D526"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_53D7CCC6_BF21_E491_EBB8_F79D32BC7DD8">
				<source xmi:idref="EAID_79A531AD_1D83_224E_F12F_61ED2C17D526"/>
				<target xmi:idref="EAID_D2B36B59_28EE_0F84_B3A9_D825F8D250C6"/>
				<properties ea_type="StateFlow" stereotype="QUMStochasticTransition"/>
				<tags>
					<tag xmi:id="EAID_D0B7EE49_986C_53F9_E06F_AB9970D5DB3C" name="name"/>
					<tag xmi:id="EAID_F0357E43_6D2F_5704_A771_4D68C7F87C9A" name="rate" value="1/(19 ms)"/>
					<tag xmi:id="EAID_D5D76AA4_88D3_B7D3_D13E_9249450581E7" name="probability"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMStochasticTransition;FQName=QuantUM::QUMStochasticTransition;@ENDSTEREO;$DES;$ENDXREF;"/>
			</connector>
			<connector xmi:idref="EAID_39A06692_2C0D_8E3A_CCFC_0A551074085A">
				<source xmi:idref="EAID_D2B36B59_28EE_0F84_B3A9_D825F8D250C6"/>
				<target xmi:idref="EAID_4DDE191D_4123_1E7D_62D8_9E1FD5072100"/>
				<properties ea_type="StateFlow" stereotype="QUMStochasticTransition"/>
				<tags>
					<tag xmi:id="EAID_3F8AC1D2_A457_B9E2_05B5_2DAC6909120D" name="name"/>
					<tag xmi:id="EAID_B219A29C_4C09_7EC6_D34C_859EDB440B86" name="rate" value="1/(1 ms)"/>
					<tag xmi:id="EAID_FC99AFCC_8586_95D8_6651_1656468E6B26" name="probability"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMStochasticTransition;FQName=QuantUM::QUMStochasticTransition;@ENDSTEREO;$DES;$ENDXREF;"/>
			</connector>
			<connector xmi:idref="EAID_0B0B9F0E_2091_DF91_9565_32FDF3AB45CA">
				<source xmi:idref="EAID_4DDE191D_4123_1E7D_62D8_9E1FD5072100"/>
				<target xmi:idref="EAID_6EEB2A92_8282_17D8_DD56_CFA0A2FA8492"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_D7881C6E_9A97_17F0_C30C_1209ADD573D8">
				<source xmi:idref="EAID_4DDE191D_4123_1E7D_62D8_9E1FD5072100"/>
				<target xmi:idref="EAID_79A531AD_1D83_224E_F12F_61ED2C17D526"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_1D0F82B5_86E6_0F8E_8EF9_50DA9CDC10F2">
				<source xmi:idref="EAID_F2EB7767_865C_C23E_CFE6_C0CF361B390B"/>
				<target xmi:idref="EAID_DF01556C_4221_57C8_2AC5_3B499CC3F462"/>
				<properties ea_type="StateFlow" stereotype="QUMAbstractFailureTransition"/>
				<tags>
					<tag xmi:id="EAID_8BA36A24_AB21_0163_B572_29E8F8AE20D8" name="name"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMAbstractFailureTransition;FQName=QuantUM::QUMAbstractFailureTransition;@ENDSTEREO;$DES;$ENDXREF;"/>
			</connector>
			<connector xmi:idref="EAID_7CA19F1D_AAEA_EE9B_607D_51E28A457611">
				<source xmi:idref="EAID_DF01556C_4221_57C8_2AC5_3B499CC3F462"/>
				<target xmi:idref="EAID_7F451DF2_CA1A_65AB_0123_1E29726A922A"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_B5EC3C51_1289_3DB9_5751_A082E696F274">
				<source xmi:idref="EAID_DF01556C_4221_57C8_2AC5_3B499CC3F462"/>
				<target xmi:idref="EAID_A7D0C0A3_2E74_8E2F_0845_94A0A17169CB"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_2B47E14A_8FF2_D686_2696_EFC4EAD4514F">
				<source xmi:idref="EAID_7F451DF2_CA1A_65AB_0123_1E29726A922A"/>
				<target xmi:idref="EAID_A7D0C0A3_2E74_8E2F_0845_94A0A17169CB"/>
				<properties ea_type="StateFlow" stereotype="QUMStochasticTransition"/>
				<tags>
					<tag xmi:id="EAID_602DA819_ED8C_8333_9372_96A4AEFA4427" name="name"/>
					<tag xmi:id="EAID_6562EEED_9037_C882_F218_673DC62AD492" name="rate" value="1/(20 ms)"/>
					<tag xmi:id="EAID_6DDB1C9B_9A84_E075_6252_2152C0F525EA" name="probability"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMStochasticTransition;FQName=QuantUM::QUMStochasticTransition;@ENDSTEREO;$DES;$ENDXREF;"/>
			</connector>
			<connector xmi:idref="EAID_F2A44E36_8BE5_3EE8_A8DB_972144FC1678">
				<source xmi:idref="EAID_A7D0C0A3_2E74_8E2F_0845_94A0A17169CB"/>
				<target xmi:idref="EAID_09CCB6DF_7E69_EEBC_CB8C_9212EBF92CB9"/>
				<properties ea_type="StateFlow" stereotype="QUMStochasticTransition"/>
				<tags>
					<tag xmi:id="EAID_040683B1_1904_AC2A_4256_EE2ACB3DB38A" name="name"/>
					<tag xmi:id="EAID_69C281FE_3F12_F029_1346_5B97439E42A4" name="rate" value="1/(20 ms)"/>
					<tag xmi:id="EAID_D5E02F74_7F2F_16BE_CEF5_EB93B00B2B77" name="probability"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMStochasticTransition;FQName=QuantUM::QUMStochasticTransition;@ENDSTEREO;$DES;$ENDXREF;"/>
			</connector>
			<connector xmi:idref="EAID_23277CCF_117B_FB6D_63F6_E36210FCE248">
				<source xmi:idref="EAID_09CCB6DF_7E69_EEBC_CB8C_9212EBF92CB9"/>
				<target xmi:idref="EAID_E62083FB_51EB_E91D_8397_40A334F8FFBA"/>
				<properties ea_type="StateFlow" stereotype="QUMStochasticTransition"/>
				<tags>
					<tag xmi:id="EAID_C5C9BDAE_B161_C4CE_1475_64FEC86AF48B" name="name"/>
					<tag xmi:id="EAID_A87F4F39_2DD5_CF8A_F3F3_43F500F3EE2F" name="rate" value="1/(20 ms)"/>
					<tag xmi:id="EAID_ABB30000_AD1A_1B33_0744_950DEF0CDAB9" name="probability"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMStochasticTransition;FQName=QuantUM::QUMStochasticTransition;@ENDSTEREO;$DES;$ENDXREF;"/>
			</connector>
			<connector xmi:idref="EAID_159A49B4_55EC_65C8_2FD2_3F73C303CA62">
				<source xmi:idref="EAID_35333C6A_90FC_56DA_E636_3B106BDDCF0B"/>
				<target xmi:idref="EAID_244C4227_3E02_13BE_18B1_0F4EBAC1ECEB"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_A5BB9DF2_BB71_0C07_C6FA_6AD42D4BEEE0">
				<source xmi:idref="EAID_244C4227_3E02_13BE_18B1_0F4EBAC1ECEB"/>
				<target xmi:idref="EAID_43798135_1A77_70E3_F34F_556D6D1DAC46"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_EEE562EE_4313_6C42_C827_80193A16AAC2">
				<source xmi:idref="EAID_43798135_1A77_70E3_F34F_556D6D1DAC46"/>
				<target xmi:idref="EAID_244C4227_3E02_13BE_18B1_0F4EBAC1ECEB"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_0DD00B6B_EF02_381D_E950_48F23C705664">
				<source xmi:idref="EAID_5B549B13_EDA6_A3C8_19B3_BC711538A17F"/>
				<target xmi:idref="EAID_1DA6229C_3E3F_90E2_D68C_333AEF726841"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_9DC44BA7_AD37_77BA_0679_923DA72D6466">
				<source xmi:idref="EAID_1DA6229C_3E3F_90E2_D68C_333AEF726841"/>
				<target xmi:idref="EAID_42FD9C27_BBA6_660C_E41F_B8B90148CD82"/>
				<properties ea_type="StateFlow" stereotype="QUMFailureTransition"/>
				<tags>
					<tag xmi:id="EAID_7AC39F86_ACE9_0FD1_C08E_C41196A86558" name="name"/>
					<tag xmi:id="EAID_526D7BAD_A5BE_20AC_E5FF_ABDC1EEB6D22" name="rate" value="200 FIT"/>
					<tag xmi:id="EAID_73166999_50D6_C3F1_5E6B_0E872079C2E8" name="probability"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMFailureTransition;FQName=QuantUM::QUMFailureTransition;@ENDSTEREO;$DES;$ENDXREF;"/>
			</connector>
			<connector xmi:idref="EAID_70760218_98A0_031F_1134_F826380AE159">
				<source xmi:idref="EAID_1DA6229C_3E3F_90E2_D68C_333AEF726841"/>
				<target xmi:idref="EAID_0821A953_23A0_1B58_D37A_1EA6700F65EA"/>
				<properties ea_type="StateFlow" stereotype="QUMFailureTransition"/>
				<tags>
					<tag xmi:id="EAID_70F049CB_2CDA_6139_19DA_7B7FFD602DD5" name="name"/>
					<tag xmi:id="EAID_7E24311C_C20A_90DC_4B63_29715F4533E0" name="rate" value="200 FIT"/>
					<tag xmi:id="EAID_3EB1E9E3_B517_677D_7986_D312EDD7DA3E" name="probability"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMFailureTransition;FQName=QuantUM::QUMFailureTransition;@ENDSTEREO;$DES;$ENDXREF;"/>
			</connector>
			<connector xmi:idref="EAID_B2AC45D2_501F_B06A_FEEA_7C034D623423">
				<source xmi:idref="EAID_D3BF1C64_DEB3_DD0C_E558_50C1663A4A55"/>
				<target xmi:idref="EAID_65AEDBF1_E34D_EE8B_35B7_862D1F0AFB87"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_77F003C5_2C21_C09C_7D21_1C61C50E9BE7">
				<source xmi:idref="EAID_65AEDBF1_E34D_EE8B_35B7_862D1F0AFB87"/>
				<target xmi:idref="EAID_8ED0B717_F106_6384_D6B9_6C4AA3A44589"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_F775925C_B82D_62F3_BBD3_FB27EE42DB0C">
				<source xmi:idref="EAID_8ED0B717_F106_6384_D6B9_6C4AA3A44589"/>
				<target xmi:idref="EAID_715D808B_6C5B_7E8A_3712_006670B218DC"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_209818CA_80BF_2ED8_BD62_D94B6FCA2A7A">
				<source xmi:idref="EAID_32EFEF52_E3F6_8B63_D3E0_C1FF72AE0654"/>
				<target xmi:idref="EAID_CB225C3C_8434_07F8_335A_3831D489BD32"/>
				<properties ea_type="StateFlow"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_81BB7554_F14F_2657_0E3E_E0BCC29A5A6E">
				<source xmi:idref="EAID_CB225C3C_8434_07F8_335A_3831D489BD32"/>
				<target xmi:idref="EAID_31986EB9_FDF2_2493_17DB_1825DF8C9E1D"/>
				<properties ea_type="StateFlow" stereotype="QUMFailureTransition"/>
				<tags>
					<tag xmi:id="EAID_8A3684DE_1D84_E566_3DFC_D8861086986D" name="name"/>
					<tag xmi:id="EAID_59F449CF_08D6_93D0_9C28_B8D598239D54" name="rate" value="2 FIT"/>
					<tag xmi:id="EAID_CC6AD338_67A4_9220_B98B_E2571583E14D" name="probability"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMFailureTransition;FQName=QuantUM::QUMFailureTransition;@ENDSTEREO;$DES;$ENDXREF;"/>
			</connector>
			<connector xmi:idref="EAID_017CCC4C_8BF0_8DE1_60D9_A167EDE33C8C">
				<source xmi:idref="EAID_CB225C3C_8434_07F8_335A_3831D489BD32"/>
				<target xmi:idref="EAID_7E52C387_F6F1_F048_CC8B_9BC27A9339FF"/>
				<properties ea_type="StateFlow" stereotype="QUMFailureTransition"/>
				<tags>
					<tag xmi:id="EAID_CC2EA020_FF3E_E813_C229_4D0370BC4C62" name="name"/>
					<tag xmi:id="EAID_91EFFC2D_19EF_A268_7761_A73836157350" name="rate" value="100 FIT"/>
					<tag xmi:id="EAID_EC929228_A39E_7C7B_C7F1_DBA340C8CABE" name="probability"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMFailureTransition;FQName=QuantUM::QUMFailureTransition;@ENDSTEREO;$DES;$ENDXREF;"/>
			</connector>
			<connector xmi:idref="EAID_65D1DD33_CA32_C51A_96C3_EA373D103714">
				<source xmi:idref="EAID_CB225C3C_8434_07F8_335A_3831D489BD32"/>
				<target xmi:idref="EAID_6FC3E50D_CCCD_4D75_3137_CFF3F2E957A0"/>
				<properties ea_type="StateFlow" stereotype="QUMFailureTransition"/>
				<tags>
					<tag xmi:id="EAID_154322D1_C6D5_1017_B6FB_426AD9C550A0" name="name"/>
					<tag xmi:id="EAID_2D0B4DB8_9238_104C_AAAB_F1257A4A31E2" name="rate" value="100 FIT"/>
					<tag xmi:id="EAID_AB72C7C8_B498_052C_3A40_CC0C0C5C814F" name="probability"/>
				</tags>
				<xrefs value="$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name=QUMFailureTransition;FQName=QuantUM::QUMFailureTransition;@ENDSTEREO;$DES;$ENDXREF;"/>
			</connector>
			<connector xmi:idref="EAID_16871467_4058_AFA6_ECCF_E53A18D2710B">
				<properties ea_type="Association"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_55445ACC_B20A_F167_BBA4_05E73CF66C13">
				<properties ea_type="Association"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_CF69D4CE_E64E_E6DF_52F9_08D158F5861B">
				<properties ea_type="Association"/>
				<tags/>
			</connector>
			<connector xmi:idref="EAID_2FD12385_2A17_D2B1_2B77_57E57A24B928">
				<properties ea_type="Association"/>
				<tags/>
			</connector>
		</connectors>
		<primitivetypes>
			<packagedElement xmi:type="uml:Package" xmi:id="EAPrimitiveTypesPackage" name="EA_PrimitiveTypes_Package">
				<packagedElement xmi:type="uml:PrimitiveType" xmi:id="EAJava_boolean" name="boolean"/>
				<packagedElement xmi:type="uml:PrimitiveType" xmi:id="EAJava_int" name="int"/>
				<packagedElement xmi:type="uml:PrimitiveType" xmi:id="EAJava_double" name="double"/>
			</packagedElement>
		</primitivetypes>
		<diagrams/>
	</xmi:Extension>
</xmi:XMI>
