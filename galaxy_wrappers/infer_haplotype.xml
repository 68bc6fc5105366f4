<tool id="gls_airr_infer_haplotype" name="Infer haplotype" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>places the alleles on their chromosomes, and finds deleted genes</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_0487"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_READS@
        @LINK_REFERENCE@
        $link('genotype', [$genotype])
        $link('candidates', [$candidates])
        infer-haplotype @READS@ --out-dir out
        $linked('genotype', '--genotype')
        $linked('candidates', '--candidates')
        #for $anchor in $anchors
            --anchor=$shlex.quote(str($anchor.gene))
        #end for
        @REFERENCE@
        @SAMPLE_NAME@
        @READ_FILTERS@
        #set $options = $thresholds
        @CLONES_OPTIONS@
    ]]></command>
    <inputs>
        <expand macro="rearrangements"/>
        <param argument="--genotype" type="data" format="@TABLE_FORMATS@" label="Genotype" help="From Refine genotype or Infer germline."/>
        <param argument="--candidates" type="data" format="@TABLE_FORMATS@" optional="true" label="Candidates turned down" help="With them, a possible allele is not taken for a deletion."/>
        <expand macro="reference" help="Use the one that the genotype was inferred with, not the personal set."/>
        <expand macro="sample_name"/>
        <repeat name="anchors" title="Anchor" min="0" help="Add none to use every gene that serves.">
            <param name="gene" type="text" value="IGHJ6" label="D or J gene">
                <expand macro="quoted_text"/>
            </param>
        </repeat>
        <expand macro="read_filters"/>
        <section name="thresholds" title="Thresholds">
            <expand macro="clones_options"/>
        </section>
    </inputs>
    <outputs>
        <expand macro="output" name="haplotype" format="tabular" file="haplotype.tsv" label="haplotype"/>
        <expand macro="output" name="haplotype_pdf" format="pdf" file="haplotype.pdf" label="haplotype (PDF)"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <expand macro="test_reads"/>
            <param name="genotype" value="genotype.tsv" ftype="tabular"/>
            <param name="candidates" value="candidates.tsv" ftype="tabular"/>
            <output name="haplotype" ftype="tabular">
                <assert_contents>
                    <has_line_matching expression="locus\tgene\tsegment\tchromosome\tstatus\t.*"/>
                    <has_text text="present&#009;@NOVEL@&#009;"/>
                </assert_contents>
            </output>
            <output name="haplotype_pdf" ftype="pdf">
                <assert_contents>
                    <has_size min="1000"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <expand macro="test_reads"/>
            <param name="genotype" value="genotype.tsv" ftype="tabular"/>
            <repeat name="anchors">
                <param name="gene" value="IGHV1-2"/>
            </repeat>
            <expand macro="test_error" text="is not a D or J gene of the reference"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Says which chromosome each V, D and J allele lies on, and which genes are deleted or duplicated.
V, D and J of a rearrangement come from one chromosome, so a gene with two alleles, an *anchor*,
sorts the others. All such genes are used at once. A locus with no heterozygous D or J gene is left
unphased.

@HELP_STEP@

**Inputs**

One subject's rearrangements, from **Assign genes**, and the genotype and candidates from
**Refine genotype**.

**Outputs**

- **Haplotype**: a row for each allele or absence on each chromosome, with a confidence. A missing
  gene is *deleted* only if it is normally well used, or its neighbours are missing too. Otherwise it
  is *not expressed*.
- **Haplotype (PDF)**: the two chromosomes side by side.

**What comes next**

**Report genotype** shows the same picture, and says on which chromosome each novel allele lies.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
