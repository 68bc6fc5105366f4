<tool id="gls_airr_report_genotype" name="Report genotype" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>shows the evidence for each allele, and writes the standard exports</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_0337"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_READS@
        @LINK_REFERENCE@
        $link('genotype', [$genotype])
        $link('candidates', [$candidates])
        $link('summary', [$summary])
        report-genotype @READS@ --out-dir out
        $linked('genotype', '--genotype')
        $linked('candidates', '--candidates')
        $linked('summary', '--summary')
        @REFERENCE@
        @SAMPLE_NAME@
        @ORGANISM@
        @READ_FILTERS@
    ]]></command>
    <inputs>
        <expand macro="rearrangements"/>
        <param argument="--genotype" type="data" format="@TABLE_FORMATS@" label="Genotype" help="From Refine genotype."/>
        <param argument="--candidates" type="data" format="@TABLE_FORMATS@" label="Candidates turned down" help="From Refine genotype."/>
        <param argument="--summary" type="data" format="json" optional="true" label="Summary" help="From Refine genotype. With it, the report gives the options and warnings of that step."/>
        <expand macro="reference" help="Use the one that Refine genotype had, not the personal set."/>
        <expand macro="sample_name"/>
        <expand macro="extras">
            <expand macro="export_boxes"/>
        </expand>
        <expand macro="read_filters"/>
        <expand macro="organism"/>
    </inputs>
    <outputs>
        <expand macro="export_outputs"/>
        <expand macro="report_outputs"/>
    </outputs>
    <tests>
        <test expect_num_outputs="5">
            <expand macro="test_reads" file="subject_a.fasta.gz" ftype="fasta.gz"/>
            <param name="genotype" value="genotype.tsv" ftype="tsv"/>
            <param name="candidates" value="candidates.tsv" ftype="tsv"/>
            <repeat name="organisms">
                <param name="organism" value="Pan troglodytes NCBITAXON:9598"/>
            </repeat>
            <output name="report_html">
                <assert_contents>
                    <has_text text="A234T"/>
                    <has_text text="subject_a"/>
                </assert_contents>
            </output>
            <output name="report_pdf" ftype="pdf">
                <assert_contents>
                    <has_size min="1000"/>
                </assert_contents>
            </output>
            <output name="airr_genotype">
                <assert_contents>
                    <has_text text="GenotypeSet"/>
                </assert_contents>
            </output>
            <output name="airr_germline_set">
                <assert_contents>
                    <has_text text="GermlineSet"/>
                    <has_text text="NCBITAXON:9598"/>
                </assert_contents>
            </output>
            <output name="ogrdb_genotype">
                <assert_contents>
                    <has_text text="sequence_id"/>
                    <has_text text="@NOVEL@"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <expand macro="test_reads"/>
            <param name="genotype" value="calls.tsv" ftype="tsv"/>
            <param name="candidates" value="candidates.tsv" ftype="tsv"/>
            <expand macro="test_error" text="is it the right table?"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Shows the evidence for a genotype, so that you can judge each novel allele yourself, and writes the
genotype in the formats that other programs and databases take.

@HELP_STEP@

**Inputs**

One subject's rearrangements, from **Assign genes**, and the genotype, candidates and summary from
**Refine genotype**.

**Outputs**

@HELP_REPORT@
- **AIRR GenotypeSet** and **GermlineSet**. The GermlineSet works as a reference for these tools.
- **OGRDB genotype**: the table that OGRDB asks for when you submit a novel allele.

**What comes next**

This is the last step for one subject. **Compare sets** compares the V alleles of several.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
