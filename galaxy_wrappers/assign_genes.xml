<tool id="gls_airr_assign_genes" name="Assign genes" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>annotates B or T cell receptor reads with their V, D and J alleles</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_0361"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_READS@
        @LINK_REFERENCE@
        mkdir out &&
        assign-genes @READS@ --out out/rearrangements.tsv.gz
        @REFERENCE@
        @IMMCANTATION@
    ]]></command>
    <inputs>
        <expand macro="reads"/>
        <expand macro="reference" help="To annotate with a personal set, give its V and J alleles here."/>
        <expand macro="immcantation"/>
    </inputs>
    <outputs>
        <expand macro="output" name="rearrangements" format="tabular.gz" file="rearrangements.tsv.gz" label="rearrangements"/>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <expand macro="test_reads" file="few_reads.fastq.gz" ftype="fastqsanger.gz"/>
            <conditional name="reference">
                <param name="source" value="history"/>
                <param name="files" value="v_alleles.fasta" ftype="fasta"/>
            </conditional>
            <output name="rearrangements" ftype="tabular.gz" decompress="true">
                <assert_contents>
                    <has_line_matching expression="sequence_id\t.*\tv_call\t.*\tjunction\t.*"/>
                    <has_text text="IGH&#009;@NOVEL@&#009;"/>
                    <has_n_lines n="41"/>
                </assert_contents>
            </output>
        </test>
        <!-- The same reads, in an archive of a Cell Ranger folder. -->
        <test expect_num_outputs="1">
            <expand macro="test_reads" file="cell_ranger.zip" ftype="zip"/>
            <repeat name="layouts">
                <param name="immcantation" value="true"/>
            </repeat>
            <output name="rearrangements" ftype="tabular.gz" decompress="true">
                <assert_contents>
                    <expand macro="has_imgt_coordinates"/>
                    <has_n_lines n="41"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <expand macro="test_reads" file="not_ig.fasta" ftype="fasta"/>
            <expand macro="test_error" text="no read is usable"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Aligns each read to the germline alleles, and finds its locus, its V, D and J calls and its junction.

@HELP_STEP@

**Inputs**

Reads as FASTA, FASTQ or an AIRR table. A table is annotated afresh, and keeps its own columns.

@HELP_ARCHIVES@

**Outputs**

- **Rearrangements**: an AIRR table with a row for every read, in the order of the input. For a
  read that could not be aligned, the column ``unused_reason`` says why.

**What comes next**

**Prune reference**, if this is the first step. If you have annotated the reads with a personal
set, **Report genotype**.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
