<tool id="gls_airr_refine_genotype" name="Refine genotype" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>weighs every allele on all clones, and gives its confidence</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_3196"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_READS@
        @LINK_REFERENCE@
        @LINK_MUTATION_PROFILE@
        @LINK_CATALOGUES@
        $link('v_set', [$v_set])
        mkdir out &&
        refine-genotype @READS@
        --out out/v_alleles.fasta --gapped-out out/v_alleles_gapped.fasta
        --d-out out/d_alleles.fasta --j-out out/j_alleles.fasta
        --genotype out/genotype.tsv --candidates out/candidates.tsv --summary out/summary.json
        $linked('v_set', '--v-set')
        @REFERENCE@
        @MUTATION_PROFILE@
        @CATALOGUES@
        @READ_FILTERS@
        #set $options = $thresholds.refinement
        @REFINEMENT_OPTIONS@
        #set $options = $thresholds.clones
        @CLONES_OPTIONS@
    ]]></command>
    <inputs>
        <expand macro="rearrangements"/>
        <expand macro="v_set" help="From Remove templates or Cluster alleles."/>
        <expand macro="reference"/>
        <expand macro="extras">
            <expand macro="genotype_boxes"/>
        </expand>
        <expand macro="read_filters"/>
        <expand macro="catalogues"/>
        <expand macro="mutation_profile"/>
        <section name="thresholds" title="Thresholds">
            <section name="refinement" title="Alleles">
                <expand macro="refinement_options"/>
            </section>
            <section name="clones" title="Clones">
                <expand macro="clones_options"/>
            </section>
        </section>
    </inputs>
    <outputs>
        <expand macro="genotype_outputs"/>
    </outputs>
    <tests>
        <!-- The starting set lacks the novel allele. -->
        <test expect_num_outputs="7">
            <expand macro="test_reads"/>
            <param name="v_set" value="pruned.fasta" ftype="fasta"/>
            <repeat name="profiles">
                <conditional name="mutation_profile">
                    <param name="source" value="history"/>
                    <param name="table" value="profile.tsv.gz" ftype="tabular.gz"/>
                </conditional>
            </repeat>
            <repeat name="catalogues">
                <param name="catalogue" value="truth_v.fasta" ftype="fasta"/>
            </repeat>
            <output name="v_alleles">
                <assert_contents>
                    <has_line line="&gt;@NOVEL@"/>
                    <has_line line="&gt;@TEMPLATE@"/>
                    <has_line_matching expression="&gt;.*" n="3"/>
                </assert_contents>
            </output>
            <output name="genotype" ftype="tabular">
                <assert_contents>
                    <has_text text="@NOVEL@&#009;IGHV4-34&#009;IGH"/>
                    <has_text text="@NOVEL@ (truth_v.fasta)"/>
                </assert_contents>
            </output>
            <output name="candidates">
                <assert_contents>
                    <has_line_matching expression="allele\t.*\treason\t.*"/>
                </assert_contents>
            </output>
            <output name="d_alleles">
                <assert_contents>
                    <has_line line="&gt;IGHD3-10*01"/>
                </assert_contents>
            </output>
            <output name="j_alleles">
                <assert_contents>
                    <has_line_matching expression="&gt;IGHJ4\*.+"/>
                </assert_contents>
            </output>
            <output name="v_alleles_gapped">
                <assert_contents>
                    <has_line_matching expression="[ACGT]+\.\.\.[ACGT.]+"/>
                </assert_contents>
            </output>
            <output name="summary">
                <assert_contents>
                    <has_json_property_with_value property="input" value="1500"/>
                    <has_text text="&quot;profile.tsv.gz&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <expand macro="test_reads"/>
            <param name="v_set" value="not_ig.fasta" ftype="fasta"/>
            <expand macro="test_error" text="is not like any V allele of the reference"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Learns how somatic hypermutation behaves in this sample, starting from a mutation profile of other
subjects, then weighs V and J alleles on the evidence of all clones, mutated or not.
It tells true alleles from mutation hot spots and
from artefacts of the library, and says how sure it is of each.

@HELP_STEP@

**Inputs**

One subject's rearrangements, from **Assign genes** (all of them, not the independent reads), and the
V alleles from **Remove templates** or **Cluster alleles**.

**Outputs**

@HELP_GENOTYPE@
- The **further outputs** that you tick.

**What comes next**

**Assign genes**, with the V, D and J alleles as its reference, then **Report genotype** and
**Infer haplotype**.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
