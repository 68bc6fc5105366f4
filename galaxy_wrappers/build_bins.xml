<tool id="gls_airr_build_bins" name="Build bins" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>counts mutations by position and mutation load</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_2238"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_READS@
        @LINK_REFERENCE@
        $link('v_set', [$v_set])
        mkdir out &&
        build-bins @READS@ --out out/bins.tsv
        $linked('v_set', '--v-set')
        @REFERENCE@
        @READ_FILTERS@
        #set $options = $thresholds
        @BINS_OPTIONS@
    ]]></command>
    <inputs>
        <expand macro="reads" label="Independent reads" help="From Collapse clones."/>
        <expand macro="v_set" help="From Prune reference."/>
        <expand macro="reference"/>
        <expand macro="read_filters"/>
        <section name="thresholds" title="Thresholds">
            <expand macro="bins_options"/>
        </section>
    </inputs>
    <outputs>
        <expand macro="output" name="bins" format="tabular" file="bins.tsv" label="bins"/>
    </outputs>
    <tests>
        <!-- Most reads with two mutations are the novel allele's, with its base at position 234. -->
        <test expect_num_outputs="1">
            <expand macro="test_reads"/>
            <param name="v_set" value="pruned.fasta" ftype="fasta"/>
            <section name="thresholds">
                <param name="max_mutations" value="5"/>
            </section>
            <output name="bins">
                <assert_contents>
                    <has_line_matching expression="allele\tposition\tgermline\tmutations\tA\tC\tG\tT"/>
                    <has_line_matching expression="IGHV4-34\*01\t234\tA\t2\t\d+\t\d+\t\d+\t\d{2,}"/>
                    <has_line_matching expression="IGHV4-34\*01\t234\tA\t.*" n="6"/>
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

Sorts the reads of each V allele into bins by their number of mutations, and counts the bases at each
position in each bin. These are the numbers behind the mutation accumulation plots. At an ordinary
position, mutations grow steadily from bin to bin. Where the subject has another allele, they jump.

@HELP_STEP@

**Inputs**

The independent reads from **Collapse clones**, and the V alleles from **Prune reference**.

**Outputs**

- **Bins**: a row for each allele, IMGT position and number of mutations, with the counts of A, C,
  G and T.

**What comes next**

**Call alleles**, with the bins and the same V alleles.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
