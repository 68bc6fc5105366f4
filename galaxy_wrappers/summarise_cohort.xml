<tool id="gls_airr_summarise_cohort" name="Summarise cohort" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>checks the samples and compares the subjects of finished results</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_2424"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        ## Paired by name: in another order, one subject's alleles would meet another's samples.
        #set $names = list($genotypes.keys())
        #set $given = [(data, file) for data, file in [($genotypes, 'genotype.tsv'), ($summaries, 'summary.json'), ($candidates, 'candidates.tsv'), ($haplotypes, 'haplotype.tsv'), ($pages, 'report.html')] if data]
        #set $unpaired = sorted([name for data, file in given for name in set(names) ^ set(data.keys())])
        #if $unpaired
            printf 'summarise-cohort: error: not every collection has "%s"; give each subject the same name in all\n' $shlex.quote($unpaired[0]) >&2 && exit 1
        #else
            @LINK_REFERENCE@
            #for $number, $name in enumerate($names, 1)
                mkdir -p 'out/subjects/$number' &&
                #for $data, $file in $given
                    ln -s '${data[$name]}' 'out/subjects/$number/$file' &&
                #end for
                #if $pages
                    mkdir -p '$report.files_path/subjects/$number' &&
                    cp '${pages[$name]}' '$report.files_path/subjects/$number/report.html' &&
                #end if
            #end for
            summarise-cohort
            #for $number, $name in enumerate($names, 1)
                'out/subjects/$number'
            #end for
            #for $name in $names
                --label=$shlex.quote($name)
            #end for
            --out-dir out
            --cohort-name=$shlex.quote(str($cohort_name or ''))
            $keep_flagged
            @REFERENCE@
            @ORGANISM@
        #end if
    ]]></command>
    <inputs>
        <param name="genotypes" type="data_collection" collection_type="list" format="@TABLE_FORMATS@" label="Genotypes" help="From Infer germline, with an element for each subject. A subject must have the same name in every list."/>
        <param name="summaries" type="data_collection" collection_type="list" format="json" label="Summaries" help="They hold the fingerprints of the samples."/>
        <param name="candidates" type="data_collection" collection_type="list" format="@TABLE_FORMATS@" optional="true" label="Candidates turned down" help="To show alleles that are possible in one subject and called in others."/>
        <param name="haplotypes" type="data_collection" collection_type="list" format="@TABLE_FORMATS@" optional="true" label="Haplotypes" help="To show deleted genes."/>
        <param name="pages" type="data_collection" collection_type="list" format="html" optional="true" label="Reports as web pages" help="The cohort's report links to them."/>
        <expand macro="reference" help="Use the one that the genotypes were inferred with."/>
        <expand macro="cohort_name"/>
        <expand macro="extras">
            <expand macro="cohort_boxes"/>
        </expand>
        <expand macro="organism"/>
        <param argument="--keep-flagged" type="boolean" truevalue="--keep-flagged" falsevalue="" checked="false" label="Count a genotype even if a swapped or mixed sample is in it"/>
    </inputs>
    <outputs>
        <expand macro="cohort_outputs"/>
    </outputs>
    <tests>
        <!-- The lists differ in order. -->
        <test expect_num_outputs="10">
            <param name="genotypes">
                <collection type="list">
                    <element name="Zoë's $HOME; 1*02" value="genotype.tsv" ftype="tabular"/>
                    <element name="B" value="genotype_b.tsv" ftype="tabular"/>
                </collection>
            </param>
            <param name="summaries">
                <collection type="list">
                    <element name="B" value="summary_b.json" ftype="json"/>
                    <element name="Zoë's $HOME; 1*02" value="summary.json" ftype="json"/>
                </collection>
            </param>
            <param name="cohort_name" value="Anaïs's &lt;b&gt;"/>
            <output name="alleles">
                <assert_contents>
                    <has_text text="@NOVEL@&#009;IGHV4-34&#009;IGH&#009;V&#009;T&#009;2&#009;2&#009;1&#009;"/>
                </assert_contents>
            </output>
            <output name="samples">
                <assert_contents>
                    <has_text text="Zoë's $HOME; 1*02&#009;subject_a.fasta.gz&#009;"/>
                    <has_text text="B&#009;subject_b.fasta.gz&#009;"/>
                </assert_contents>
            </output>
            <output name="presence">
                <assert_contents>
                    <has_line line="IGHV6-1*01&#009;1&#009;0"/>
                </assert_contents>
            </output>
            <output name="report" ftype="html">
                <assert_contents>
                    <has_text_matching expression="Anaïs\S+s &amp;lt;b&amp;gt;"/>
                </assert_contents>
            </output>
            <output name="airr_genotypes">
                <assert_contents>
                    <has_text text="&quot;receptor_genotype_set_id&quot;: &quot;B&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="genotypes">
                <collection type="list">
                    <element name="A" value="genotype.tsv" ftype="tabular"/>
                </collection>
            </param>
            <param name="summaries">
                <collection type="list">
                    <element name="B" value="summary_b.json" ftype="json"/>
                </collection>
            </param>
            <expand macro="test_error" text="not every collection has &quot;A&quot;"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Checks that each sample is from the subject on its label, and shows who carries which allele. It
reads no reads, so it is quick for hundreds of subjects.

It cannot take a flagged sample out of a finished genotype. It leaves that subject out of the
cohort's alleles instead: run **Infer germline** for the subject again, without that sample.
**Infer cohort** does all this by itself, in one job.

**Inputs**

The lists that **Infer germline** gives when it is run on a collection of subjects. Each file that
it was given counts as a sample.

**Outputs**

@HELP_COHORT@

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
