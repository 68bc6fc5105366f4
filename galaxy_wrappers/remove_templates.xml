<tool id="gls_airr_remove_templates" name="Remove templates" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>drops V alleles that only stood in for a new one</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_3695"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_REFERENCE@
        $link('calls', [$calls])
        $link('v_set', [$v_set])
        mkdir out &&
        remove-templates $linked('calls') --out out/paper_set.fasta
        $linked('v_set', '--v-set')
        @REFERENCE@
        #set $options = $thresholds
        @TEMPLATES_OPTIONS@
    ]]></command>
    <inputs>
        <param name="calls" type="data" format="@TABLE_FORMATS@" label="Calls" help="From Call alleles."/>
        <expand macro="v_set" help="From Call alleles."/>
        <expand macro="reference"/>
        <section name="thresholds" title="Thresholds">
            <expand macro="templates_options"/>
        </section>
    </inputs>
    <outputs>
        <expand macro="output" name="v_alleles" format="fasta" file="paper_set.fasta" label="V alleles"/>
    </outputs>
    <tests>
        <!-- The subject carries the template, but these thresholds take any for absent. The
             step-by-step workflow tests that the defaults keep it. -->
        <test expect_num_outputs="1">
            <param name="calls" value="calls.tsv" ftype="tsv"/>
            <param name="v_set" value="called.fasta" ftype="fasta"/>
            <section name="thresholds">
                <param name="intercept_tolerance" value="2"/>
                <param name="slope_tolerance" value="1"/>
            </section>
            <output name="v_alleles">
                <assert_contents>
                    <has_line line="&gt;@NOVEL@"/>
                    <has_line line="&gt;IGHV6-1*01"/>
                    <has_line line="&gt;@TEMPLATE@" negate="true"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="calls" value="genotype.tsv" ftype="tsv"/>
            <param name="v_set" value="called.fasta" ftype="fasta"/>
            <expand macro="test_error" text="is it the right table?"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

A new allele is first seen through a known one, its *template*. If every read of the template turns
out to belong to the new allele, the subject does not carry the template, and this tool drops it.

@HELP_STEP@

**Inputs**

The calls and the V alleles from **Call alleles**.

**Outputs**

- **V alleles**: the set that the published method gives.

**What comes next**

**Refine genotype**. If the reference of your species is incomplete, run **Cluster alleles** first.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
