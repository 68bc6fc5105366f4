<tool id="gls_airr_prune_reference" name="Prune reference" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>keeps the fewest V alleles that the reads surely hold</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_3695"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_READS@
        @LINK_REFERENCE@
        mkdir out &&
        prune-reference @READS@ --out out/pruned.fasta
        @REFERENCE@
        @READ_FILTERS@
        #set $options = $thresholds
        @PRUNE_OPTIONS@
    ]]></command>
    <inputs>
        <expand macro="rearrangements"/>
        <expand macro="reference"/>
        <expand macro="read_filters"/>
        <section name="thresholds" title="Thresholds">
            <expand macro="prune_options"/>
        </section>
    </inputs>
    <outputs>
        <expand macro="output" name="v_alleles" format="fasta" file="pruned.fasta" label="V alleles"/>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <expand macro="test_reads"/>
            <output name="v_alleles">
                <assert_contents>
                    <has_line line="&gt;IGHV6-1*01"/>
                    <has_line line="&gt;@TEMPLATE@"/>
                    <has_line_matching expression="&gt;.*" n="2"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <expand macro="test_reads"/>
            <section name="filters">
                <param name="subject" value="--Zoë's $HOME*"/>
            </section>
            <expand macro="test_error" text="no record has the subject_id &quot;--Zoë's $HOME*&quot;"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Somatic hypermutation makes some reads look like alleles that the subject does not carry. This tool
groups similar V alleles and keeps only the most common of each group. Later steps bring the others
back if the reads show them.

@HELP_STEP@

**Inputs**

One subject's rearrangements, from **Assign genes**.

**Outputs**

- **V alleles**: the starting set, as FASTA.

**What comes next**

**Collapse clones**, with the same rearrangements and these V alleles.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
