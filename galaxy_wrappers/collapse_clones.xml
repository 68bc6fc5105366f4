<tool id="gls_airr_collapse_clones" name="Collapse clones" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>keeps the reads whose mutations are independent</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_3695"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_READS@
        @LINK_REFERENCE@
        $link('v_set', [$v_set])
        mkdir out &&
        collapse-clones @READS@ --out out/independent.tsv.gz
        $linked('v_set', '--v-set')
        @REFERENCE@
        @READ_FILTERS@
        #set $options = $thresholds
        @CLONES_OPTIONS@
    ]]></command>
    <inputs>
        <expand macro="rearrangements"/>
        <expand macro="v_set" help="From Prune reference."/>
        <expand macro="reference"/>
        <expand macro="read_filters"/>
        <section name="thresholds" title="Thresholds">
            <expand macro="clones_options"/>
        </section>
    </inputs>
    <outputs>
        <expand macro="output" name="independent" format="tabular.gz" file="independent.tsv.gz" label="independent reads"/>
    </outputs>
    <tests>
        <!-- The 1500 reads come from about 1250 clones. -->
        <test expect_num_outputs="1">
            <expand macro="test_reads"/>
            <param name="v_set" value="pruned.fasta" ftype="fasta"/>
            <output name="independent" ftype="tabular.gz" decompress="true">
                <assert_contents>
                    <has_line_matching expression="sequence_id\t.*\tv_call\t.*"/>
                    <has_n_lines min="1100" max="1450"/>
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

The cells of a clone share mutations, so a large clone can pass for a new allele. From each clone,
this tool keeps the least mutated reads that share no mutated position.

@HELP_STEP@

**Inputs**

One subject's rearrangements, from **Assign genes**, and the V alleles from **Prune reference**.

**Outputs**

- **Independent reads**: an AIRR table of the reads that were kept.

**What comes next**

**Build bins**, with the independent reads and the same V alleles.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
