<tool id="gls_airr_infer_germline" name="Infer germline" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>finds a subject's V alleles, known and novel, in B or T cell receptor reads</description>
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
        infer-germline @READS@ --out-dir out
        @REFERENCE@
        @MUTATION_PROFILE@
        @CATALOGUES@
        @ORGANISM@
        @SAMPLE_NAME@
        $cluster
        $no_refine
        #if 'rearrangements' not in str($extras).split(',')
            --no-rearrangements
        #end if
        @IMMCANTATION@
        @READ_FILTERS@
        @THRESHOLDS@
    ]]></command>
    <inputs>
        <expand macro="reads"/>
        <expand macro="reference" help=""/>
        <expand macro="sample_name"/>
        <expand macro="extras">
            <expand macro="genotype_boxes"/>
            <expand macro="export_boxes"/>
            <option value="rearrangements" selected="true">Every read, annotated with the personal set (AIRR table); untick it to save time and disk</option>
            <option value="haplotype" selected="true">Haplotype: the two chromosomes, as a table and a PDF</option>
        </expand>
        <expand macro="immcantation"/>
        <expand macro="read_filters"/>
        <expand macro="catalogues"/>
        <expand macro="organism"/>
        <expand macro="mutation_profile"/>
        <param argument="--cluster" type="boolean" truevalue="--cluster" falsevalue="" checked="false" label="Also look for alleles far from the reference" help="Finds alleles with an insertion, a deletion or many changes. Use it for a species whose reference is incomplete."/>
        <param argument="--no-refine" type="boolean" truevalue="--no-refine" falsevalue="" checked="false" label="Use only the published method" help="Leaves out the refinement, which matters most for mutated repertoires."/>
        <expand macro="thresholds"/>
    </inputs>
    <outputs>
        <expand macro="export_outputs"/>
        <expand macro="extra" name="rearrangements" box="rearrangements" format="tabular.gz" file="rearrangements.tsv.gz" label="rearrangements"/>
        <expand macro="extra" name="haplotype" box="haplotype" format="tabular" file="haplotype.tsv" label="haplotype"/>
        <expand macro="extra" name="haplotype_pdf" box="haplotype" format="pdf" file="haplotype.pdf" label="haplotype (PDF)"/>
        <expand macro="genotype_outputs"/>
        <expand macro="report_outputs"/>
    </outputs>
    <tests>
        <!-- The split and step-by-step workflows must give this same v_alleles.fasta. -->
        <test expect_num_outputs="15">
            <expand macro="test_reads" file="subject_a.fasta.gz" ftype="fasta.gz"/>
            <param name="sample_name" value="Zoë's &quot;A&quot; $HOME; 1*02 &lt;b&gt;"/>
            <output name="v_alleles" file="v_alleles.fasta" ftype="fasta"/>
            <output name="genotype" ftype="tabular">
                <assert_contents>
                    <has_line_matching expression="allele\tgene\tlocus\t.*\tconfidence\t.*"/>
                    <has_text text="@NOVEL@&#009;IGHV4-34&#009;IGH"/>
                </assert_contents>
            </output>
            <output name="candidates">
                <assert_contents>
                    <has_line_matching expression="allele\t.*\treason\t.*"/>
                </assert_contents>
            </output>
            <output name="v_alleles_gapped">
                <assert_contents>
                    <has_line line="&gt;@NOVEL@"/>
                    <has_line_matching expression="[ACGT]+\.\.\.[ACGT.]+"/>
                </assert_contents>
            </output>
            <output name="j_alleles">
                <assert_contents>
                    <has_line_matching expression="&gt;IGHJ4\*.+"/>
                </assert_contents>
            </output>
            <output name="haplotype" ftype="tabular">
                <assert_contents>
                    <has_text text="present&#009;@NOVEL@&#009;"/>
                </assert_contents>
            </output>
            <output name="haplotype_pdf" ftype="pdf">
                <assert_contents>
                    <has_size min="1000"/>
                </assert_contents>
            </output>
            <output name="d_alleles" ftype="fasta">
                <assert_contents>
                    <has_line line="&gt;IGHD3-10*01"/>
                </assert_contents>
            </output>
            <output name="rearrangements" ftype="tabular.gz" decompress="true">
                <assert_contents>
                    <has_text text="IGH&#009;@NOVEL@&#009;"/>
                    <has_n_lines n="1501"/>
                </assert_contents>
            </output>
            <output name="summary">
                <assert_contents>
                    <has_json_property_with_value property="input" value="1500"/>
                    <has_text text="&quot;bundled human&quot;"/>
                </assert_contents>
            </output>
            <output name="report_html">
                <assert_contents>
                    <has_text text="A234T"/>
                    <has_text_matching expression="Zoë\S+s \S+A\S+ \$HOME; 1\*02 &amp;lt;b&amp;gt;"/>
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
                </assert_contents>
            </output>
            <output name="ogrdb_genotype">
                <assert_contents>
                    <has_text text="sequence_id"/>
                    <has_text text="@NOVEL@"/>
                </assert_contents>
            </output>
        </test>
        <!-- Two datasets of one subject; the installed set has the novel allele under a name of its own. -->
        <test expect_num_outputs="7">
            <conditional name="input">
                <param name="kind" value="pooled"/>
                <param name="reads" value="subject_a.fasta.gz,subject_b.fasta.gz" ftype="fasta.gz"/>
            </conditional>
            <conditional name="reference">
                <param name="source" value="cached"/>
                <param name="installed" value="test_set"/>
            </conditional>
            <param name="no_refine" value="true"/>
            <repeat name="profiles">
                <conditional name="mutation_profile">
                    <param name="source" value="none"/>
                </conditional>
            </repeat>
            <section name="filters">
                <repeat name="masks">
                    <param name="mask_3prime" value="5"/>
                    <param name="no_window_mask" value="true"/>
                </repeat>
            </section>
            <section name="thresholds">
                <section name="prune">
                    <param name="group_snps" value="1"/>
                </section>
            </section>
            <param name="extras" value="summary,rearrangements"/>
            <repeat name="layouts">
                <param name="immcantation" value="true"/>
            </repeat>
            <assert_command>
                <has_text text="--profile none"/>
            </assert_command>
            <output name="rearrangements" ftype="tabular.gz" decompress="true">
                <assert_contents>
                    <expand macro="has_imgt_coordinates"/>
                </assert_contents>
            </output>
            <output name="v_alleles">
                <assert_contents>
                    <has_line line="&gt;IGHV4-34*99"/>
                    <not_has_text text="@NOVEL@"/>
                </assert_contents>
            </output>
            <output name="summary">
                <assert_contents>
                    <has_json_property_with_value property="input" value="3000"/>
                    <has_json_property_with_value property="refine" value="false"/>
                    <has_json_property_with_value property="group_snps" value="1"/>
                    <has_json_property_with_value property="mask_3prime" value="5"/>
                    <has_json_property_with_value property="no_window_mask" value="true"/>
                    <has_json_property_with_value property="no_join_mask" value="false"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <expand macro="test_reads" file="not_ig.fasta" ftype="fasta"/>
            <expand macro="test_error" text="not_ig.fasta: no read is usable"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Finds the germline V, D and J alleles that one subject carries, known and novel, from their B cell
receptor repertoire, and the chromosome that each lies on.
It is the whole gls-airr method in one tool: start here. The defaults suit
most samples.

**Inputs**

One subject's reads: FASTA, FASTQ or an AIRR rearrangement table from any annotator. IGH, IGK and
IGL may be mixed. Naive cells give the surest answer, but memory cells work too. Bases that look
like a primer or another fault of the library are found and ignored. Under *Which reads are used*
you can give a primer's length yourself, or turn each of these masks off.

@HELP_ARCHIVES@

For a cohort, choose a collection with an element for each subject.

**Outputs**

@HELP_REPORT@
@HELP_GENOTYPE@
- The **further outputs** that you tick, for other programs. Change-O needs the gapped V, the D and
  the J alleles, and a *Choice of table layout*.

**What comes next**

Read the report before you rely on a novel allele. **Compare sets** compares the V alleles of
several subjects. **Assign genes**, with the V alleles as its reference, annotates other samples
of this subject.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
