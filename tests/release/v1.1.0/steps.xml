<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
  <model metaid="wormdash_circuit" id="wormdash_circuit" name="ASER and AIB of C. elegans, strain dag-gf+tau=0.2" substanceUnits="mole" timeUnits="second" volumeUnits="litre" extentUnits="mole">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Salt sensing and memory in C. elegans, strain dag-gf+tau=0.2.</p>
        <p>A simulated worm held still: salt 50 &#8594; 25 &#8594; 50 mM, 60 s.</p>
        <p>Movement is not included: there is no plate, and no crawling, turning or steering.</p>
        <p>The circuit starts at its steady state for salt_rest, which follows edited parameters. Events set the course of salt. Calcium and DAG are offsets from baseline, and can be negative. The model lets low calcium take glutamate below zero, which no real concentration can do: read it as release that has shut off.</p>
        <p>The model is that of Vidal-Saez, Vilarroya and Garcia-Ojalvo, &quot;A multiscale sensorimotor model of experience-dependent behavior in a minimal organism&quot;, Biophysical Journal 123(12), 2024. Preprint: arXiv 2402.05251.</p>
        <p>Written by wormdash 1.1.0, engine 1. For the same response, run: wormdash step --strain dag-gf+tau=0.2 --salt 50,25,50 --format csv</p>
      </body>
    </notes>
    <annotation>
      <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:vCard="http://www.w3.org/2001/vcard-rdf/3.0#" xmlns:vCard4="http://www.w3.org/2006/vcard/ns#" xmlns:bqbiol="http://biomodels.net/biology-qualifiers/" xmlns:bqmodel="http://biomodels.net/model-qualifiers/">
        <rdf:Description rdf:about="#wormdash_circuit">
          <bqmodel:isDescribedBy>
            <rdf:Bag>
              <rdf:li rdf:resource="https://identifiers.org/arxiv:2402.05251"/>
            </rdf:Bag>
          </bqmodel:isDescribedBy>
        </rdf:Description>
      </rdf:RDF>
    </annotation>
    <listOfUnitDefinitions>
      <unitDefinition id="uM_per_s">
        <listOfUnits>
          <unit kind="mole" exponent="1" scale="-6" multiplier="1"/>
          <unit kind="litre" exponent="-1" scale="0" multiplier="1"/>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="mM">
        <listOfUnits>
          <unit kind="mole" exponent="1" scale="-3" multiplier="1"/>
          <unit kind="litre" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="per_s">
        <listOfUnits>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="per_uM">
        <listOfUnits>
          <unit kind="mole" exponent="-1" scale="-6" multiplier="1"/>
          <unit kind="litre" exponent="1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="uM">
        <listOfUnits>
          <unit kind="mole" exponent="1" scale="-6" multiplier="1"/>
          <unit kind="litre" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="mM_per_uM">
        <listOfUnits>
          <unit kind="mole" exponent="1" scale="-3" multiplier="1"/>
          <unit kind="litre" exponent="-1" scale="0" multiplier="1"/>
          <unit kind="mole" exponent="-1" scale="-6" multiplier="1"/>
          <unit kind="litre" exponent="1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="mV">
        <listOfUnits>
          <unit kind="volt" exponent="1" scale="-3" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="per_mM">
        <listOfUnits>
          <unit kind="mole" exponent="-1" scale="-3" multiplier="1"/>
          <unit kind="litre" exponent="1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="mM_per_s">
        <listOfUnits>
          <unit kind="mole" exponent="1" scale="-3" multiplier="1"/>
          <unit kind="litre" exponent="-1" scale="0" multiplier="1"/>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
    </listOfUnitDefinitions>
    <listOfParameters>
      <parameter id="alpha" name="alpha: cGMP production without salt" value="825" units="uM_per_s" constant="true"/>
      <parameter id="K" name="K: Salt that halves cGMP production" value="300" units="mM" constant="true"/>
      <parameter id="delta_gmp" name="delta_gmp: cGMP removal rate" value="50" units="per_s" constant="true"/>
      <parameter id="gamma" name="gamma: PKG activation by cGMP" value="0.12" units="per_s" constant="true"/>
      <parameter id="delta_pkg" name="delta_pkg: PKG inactivation rate" value="0.12" units="per_s" constant="true"/>
      <parameter id="beta" name="beta: Largest calcium influx" value="1" units="uM_per_s" constant="true"/>
      <parameter id="b" name="b: Channel sensitivity to cGMP over PKG" value="2" units="per_uM" constant="true"/>
      <parameter id="delta_ca" name="delta_ca: Calcium removal rate" value="1" units="per_s" constant="true"/>
      <parameter id="alpha_dag" name="alpha_dag: Steady DAG production" value="0.01" units="uM_per_s" constant="true"/>
      <parameter id="beta_dag" name="beta_dag: DAG production per calcium" value="0.7" units="per_s" constant="true"/>
      <parameter id="delta_dag" name="delta_dag: DAG removal rate (forgetting)" value="0.001" units="per_s" constant="true"/>
      <parameter id="theta" name="theta: DAG that switches glutamate high" value="0" units="uM" constant="true"/>
      <parameter id="beta_glu" name="beta_glu: Basal glutamate in the low state" value="0.0546623794212218" units="mM" constant="true"/>
      <parameter id="alpha_glu" name="alpha_glu: Extra glutamate in the high state" value="1.34512325830654" units="mM" constant="true"/>
      <parameter id="alpha_delta" name="alpha_delta: Glutamate released per calcium" value="1" units="mM_per_uM" constant="true"/>
      <parameter id="tau" name="tau: AIB membrane time constant" value="0.2" units="second" constant="true"/>
      <parameter id="v_rest" name="v_rest: AIB voltage without input" value="-55" units="mV" constant="true"/>
      <parameter id="w_inh" name="w_inh: Strength of the inhibitory receptor" value="10" units="mV" constant="true"/>
      <parameter id="b_inh" name="b_inh: Steepness of the inhibitory receptor" value="92" units="per_mM" constant="true"/>
      <parameter id="theta_inh" name="theta_inh: Midpoint of the inhibitory receptor" value="0.0543478260869565" units="mM" constant="true"/>
      <parameter id="w_exc" name="w_exc: Strength of the excitatory receptor" value="50" units="mV" constant="true"/>
      <parameter id="b_exc" name="b_exc: Steepness of the excitatory receptor" value="27" units="per_mM" constant="true"/>
      <parameter id="theta_exc" name="theta_exc: Midpoint of the excitatory receptor" value="1.48148148148148" units="mM" constant="true"/>
      <parameter id="cgmp" name="cgmp: cGMP" value="14.1428571428571" units="uM" constant="false"/>
      <parameter id="pkg" name="pkg: PKG" value="14.1428571428571" units="uM" constant="false"/>
      <parameter id="ca" name="ca: Calcium above baseline" value="0" units="uM" constant="false"/>
      <parameter id="dag" name="dag: DAG above baseline" value="10" units="uM" constant="false"/>
      <parameter id="v_aib" name="v_aib: AIB voltage" value="-50.0384026435287" units="mV" constant="false"/>
      <parameter id="glu" name="glu: Glutamate" value="1.39978563772776" units="mM" constant="false"/>
      <parameter id="salt_rest" name="salt_rest: Salt before time 0" value="50" units="mM" constant="true"/>
      <parameter id="salt_since" name="salt_since: Time of the last corner of the salt" value="0" units="second" constant="false"/>
      <parameter id="salt_from" name="salt_from: Salt at the last corner" value="25" units="mM" constant="false"/>
      <parameter id="salt_slope" name="salt_slope: Slope of the salt since the last corner" value="0" units="mM_per_s" constant="false"/>
      <parameter id="salt" name="salt: Salt" value="25" units="mM" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="cgmp">
        <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
          <apply>
            <divide/>
            <apply>
              <divide/>
              <ci> alpha </ci>
              <apply>
                <plus/>
                <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                <apply>
                  <divide/>
                  <ci> salt_rest </ci>
                  <ci> K </ci>
                </apply>
              </apply>
            </apply>
            <ci> delta_gmp </ci>
          </apply>
        </math>
      </initialAssignment>
      <initialAssignment symbol="pkg">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <apply>
              <divide/>
              <ci> gamma </ci>
              <ci> delta_pkg </ci>
            </apply>
            <ci> cgmp </ci>
          </apply>
        </math>
      </initialAssignment>
      <initialAssignment symbol="ca">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <apply>
              <times/>
              <ci> beta </ci>
              <apply>
                <tanh/>
                <apply>
                  <times/>
                  <ci> b </ci>
                  <apply>
                    <minus/>
                    <ci> cgmp </ci>
                    <ci> pkg </ci>
                  </apply>
                </apply>
              </apply>
            </apply>
            <ci> delta_ca </ci>
          </apply>
        </math>
      </initialAssignment>
      <initialAssignment symbol="dag">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <apply>
              <plus/>
              <ci> alpha_dag </ci>
              <apply>
                <times/>
                <ci> beta_dag </ci>
                <ci> ca </ci>
              </apply>
            </apply>
            <ci> delta_dag </ci>
          </apply>
        </math>
      </initialAssignment>
      <initialAssignment symbol="v_aib">
        <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
          <apply>
            <plus/>
            <ci> v_rest </ci>
            <apply>
              <divide/>
              <ci> w_inh </ci>
              <apply>
                <plus/>
                <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                <apply>
                  <exp/>
                  <apply>
                    <times/>
                    <ci> b_inh </ci>
                    <apply>
                      <minus/>
                      <ci> glu </ci>
                      <ci> theta_inh </ci>
                    </apply>
                  </apply>
                </apply>
              </apply>
            </apply>
            <apply>
              <divide/>
              <ci> w_exc </ci>
              <apply>
                <plus/>
                <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                <apply>
                  <exp/>
                  <apply>
                    <times/>
                    <apply>
                      <minus/>
                      <ci> b_exc </ci>
                    </apply>
                    <apply>
                      <minus/>
                      <ci> glu </ci>
                      <ci> theta_exc </ci>
                    </apply>
                  </apply>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfRules>
      <rateRule variable="cgmp">
        <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
          <apply>
            <times/>
            <ci> delta_gmp </ci>
            <apply>
              <minus/>
              <apply>
                <divide/>
                <apply>
                  <divide/>
                  <ci> alpha </ci>
                  <apply>
                    <plus/>
                    <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                    <apply>
                      <divide/>
                      <ci> salt </ci>
                      <ci> K </ci>
                    </apply>
                  </apply>
                </apply>
                <ci> delta_gmp </ci>
              </apply>
              <ci> cgmp </ci>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="pkg">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <minus/>
            <apply>
              <times/>
              <ci> gamma </ci>
              <ci> cgmp </ci>
            </apply>
            <apply>
              <times/>
              <ci> delta_pkg </ci>
              <ci> pkg </ci>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="ca">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <minus/>
            <apply>
              <times/>
              <ci> beta </ci>
              <apply>
                <tanh/>
                <apply>
                  <times/>
                  <ci> b </ci>
                  <apply>
                    <minus/>
                    <ci> cgmp </ci>
                    <ci> pkg </ci>
                  </apply>
                </apply>
              </apply>
            </apply>
            <apply>
              <times/>
              <ci> delta_ca </ci>
              <ci> ca </ci>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="dag">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <minus/>
            <apply>
              <plus/>
              <ci> alpha_dag </ci>
              <apply>
                <times/>
                <ci> beta_dag </ci>
                <ci> ca </ci>
              </apply>
            </apply>
            <apply>
              <times/>
              <ci> delta_dag </ci>
              <ci> dag </ci>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="v_aib">
        <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
          <apply>
            <divide/>
            <apply>
              <minus/>
              <apply>
                <plus/>
                <ci> v_rest </ci>
                <apply>
                  <divide/>
                  <ci> w_inh </ci>
                  <apply>
                    <plus/>
                    <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                    <apply>
                      <exp/>
                      <apply>
                        <times/>
                        <ci> b_inh </ci>
                        <apply>
                          <minus/>
                          <ci> glu </ci>
                          <ci> theta_inh </ci>
                        </apply>
                      </apply>
                    </apply>
                  </apply>
                </apply>
                <apply>
                  <divide/>
                  <ci> w_exc </ci>
                  <apply>
                    <plus/>
                    <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                    <apply>
                      <exp/>
                      <apply>
                        <times/>
                        <apply>
                          <minus/>
                          <ci> b_exc </ci>
                        </apply>
                        <apply>
                          <minus/>
                          <ci> glu </ci>
                          <ci> theta_exc </ci>
                        </apply>
                      </apply>
                    </apply>
                  </apply>
                </apply>
              </apply>
              <ci> v_aib </ci>
            </apply>
            <ci> tau </ci>
          </apply>
        </math>
      </rateRule>
      <assignmentRule variable="glu">
        <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
          <apply>
            <plus/>
            <ci> beta_glu </ci>
            <piecewise>
              <piece>
                <ci> alpha_glu </ci>
                <apply>
                  <geq/>
                  <ci> dag </ci>
                  <ci> theta </ci>
                </apply>
              </piece>
              <otherwise>
                <cn sbml:units="mM" type="integer"> 0 </cn>
              </otherwise>
            </piecewise>
            <apply>
              <times/>
              <ci> alpha_delta </ci>
              <ci> ca </ci>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="salt">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci> salt_from </ci>
            <apply>
              <times/>
              <ci> salt_slope </ci>
              <apply>
                <minus/>
                <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                <ci> salt_since </ci>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
    </listOfRules>
    <listOfEvents>
      <event id="salt_corner_1" useValuesFromTriggerTime="true">
        <trigger initialValue="true" persistent="true">
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
            <apply>
              <geq/>
              <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
              <cn sbml:units="second"> 30 </cn>
            </apply>
          </math>
        </trigger>
        <listOfEventAssignments>
          <eventAssignment variable="salt_since">
            <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
              <cn sbml:units="second"> 30 </cn>
            </math>
          </eventAssignment>
          <eventAssignment variable="salt_from">
            <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
              <cn sbml:units="mM"> 50 </cn>
            </math>
          </eventAssignment>
          <eventAssignment variable="salt_slope">
            <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version1/core">
              <cn sbml:units="mM_per_s"> 0 </cn>
            </math>
          </eventAssignment>
        </listOfEventAssignments>
      </event>
    </listOfEvents>
  </model>
</sbml>
