<tool id="gls_airr_call_alleles" name="Call alleles" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>finds further V alleles in the mutation accumulation plots</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_3227"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_REFERENCE@
        $link('bins', [$bins])
        $link('v_set', [$v_set])
        mkdir out &&
        call-alleles $linked('bins') --out out/called.fasta --calls out/calls.tsv
        $linked('v_set', '--v-set')
        @REFERENCE@
        #set $options = $thresholds
        @CALLS_OPTIONS@
    ]]></command>
    <inputs>
        <param name="bins" type="data" format="@TABLE_FORMATS@" label="Bins" help="From Build bins."/>
        <expand macro="v_set" help="The ones that the bins were built with."/>
        <expand macro="reference"/>
        <section name="thresholds" title="Thresholds">
            <expand macro="calls_options"/>
        </section>
    </inputs>
    <outputs>
        <expand macro="output" name="calls" format="tabular" file="calls.tsv" label="calls"/>
        <expand macro="output" name="v_alleles" format="fasta" file="called.fasta" label="V alleles"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="bins" value="bins.tsv.gz" ftype="tabular.gz"/>
            <param name="v_set" value="pruned.fasta" ftype="fasta"/>
            <output name="calls">
                <assert_contents>
                    <has_text text="@NOVEL@&#009;@TEMPLATE@&#009;2&#009;T&#009;"/>
                </assert_contents>
            </output>
            <output name="v_alleles">
                <assert_contents>
                    <has_line line="&gt;@NOVEL@"/>
                    <has_line line="&gt;@TEMPLATE@"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="bins" value="calls.tsv" ftype="tsv"/>
            <param name="v_set" value="pruned.fasta" ftype="fasta"/>
            <expand macro="test_error" text="is it the right table?"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Fits the bins of each position with one straight line, and with two. If two lines with a jump
between them fit much better, the subject has an allele that differs there from the known one, its
*template*. The tool adds that allele to the set, under its usual name if the reference has it.

@HELP_STEP@

**Inputs**

The bins from **Build bins**, and the V alleles that they were built with.

**Outputs**

- **V alleles**: the set that came in, and the alleles that were called.
- **Calls**: each candidate, its fit, and whether it was accepted or why not.

**What comes next**

**Remove templates**, with both outputs.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
