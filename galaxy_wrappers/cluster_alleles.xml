<tool id="gls_airr_cluster_alleles" name="Cluster alleles" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>finds V alleles with indels or far from the reference</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_3432"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_READS@
        @LINK_REFERENCE@
        $link('v_set', [$v_set])
        mkdir out &&
        cluster-alleles @READS@ --out out/clustered.fasta --calls out/calls.tsv
        $linked('v_set', '--v-set')
        @REFERENCE@
        @READ_FILTERS@
        #set $options = $thresholds.clusters
        @CLUSTERS_OPTIONS@
        #set $options = $thresholds.clones
        @CLONES_OPTIONS@
    ]]></command>
    <inputs>
        <expand macro="rearrangements"/>
        <expand macro="v_set" help="From Remove templates."/>
        <expand macro="reference"/>
        <expand macro="read_filters"/>
        <section name="thresholds" title="Thresholds">
            <section name="clusters" title="Clusters">
                <expand macro="clusters_options"/>
            </section>
            <section name="clones" title="Clones">
                <expand macro="clones_options"/>
            </section>
        </section>
    </inputs>
    <outputs>
        <expand macro="output" name="calls" format="tabular" file="calls.tsv" label="calls"/>
        <expand macro="output" name="v_alleles" format="fasta" file="clustered.fasta" label="V alleles"/>
    </outputs>
    <tests>
        <!-- These reads are of an allele that lacks a codon. -->
        <test expect_num_outputs="2">
            <expand macro="test_reads" file="deletion.fasta.gz" ftype="fasta.gz"/>
            <param name="v_set" value="pruned.fasta" ftype="fasta"/>
            <output name="calls">
                <assert_contents>
                    <has_line_matching expression="call\tallele\ttemplate\t.*"/>
                    <has_text text="@DELETION@"/>
                </assert_contents>
            </output>
            <output name="v_alleles">
                <assert_contents>
                    <has_line line="&gt;@DELETION@"/>
                    <has_line line="&gt;IGHV6-1*01"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <expand macro="test_reads" file="not_ig.fasta" ftype="fasta"/>
            <param name="v_set" value="pruned.fasta" ftype="fasta"/>
            <expand macro="test_error" text="no read is usable"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Groups lightly mutated reads by their V sequence, and adds the consensus of a group to the set if it
has an insertion or a deletion, or is far from every allele of the set. **Call alleles** cannot see
such alleles. They are common in species whose reference is incomplete.

@HELP_STEP@

**Inputs**

One subject's rearrangements, from **Assign genes**, and the V alleles from **Remove templates**.

**Outputs**

- **V alleles**: the set that came in, and the alleles that were found.
- **Calls**: each new consensus, and whether it was accepted.

**What comes next**

**Refine genotype**, with the same rearrangements and these V alleles.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
